"""The command line: the entry point, and each command with its flags."""

from layout_gui.cli.entry import main

__all__ = ["main"]
