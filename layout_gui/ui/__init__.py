"""The editor, in Qt and pyqtgraph."""
