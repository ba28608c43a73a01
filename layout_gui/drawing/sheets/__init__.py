"""Drawings on paper: the sheets of the assembly, and the drawing of each part."""
