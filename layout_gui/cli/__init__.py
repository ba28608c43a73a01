"""The command line: the entry, and each command with its flags. It only calls the packages below it."""

from layout_gui.cli.entry import main

__all__ = ["main"]
