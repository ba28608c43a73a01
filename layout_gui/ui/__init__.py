"""The editor's window, views, panels, menus and dialogs, in Qt and pyqtgraph."""
