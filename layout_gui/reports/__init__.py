"""Figures as words and tables, which the editor, the sheets, the CSV files and the commands share.

Nothing here is drawn, and no figure is worked out here.
"""
