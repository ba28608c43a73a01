"""All that is read from or written to a disk: design files, presets, imports, exports and the manual."""
