"""Moves parts in space, while made parts keep their shapes and anchored parts their places."""
