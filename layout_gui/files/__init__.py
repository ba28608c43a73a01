"""Everything that is read from or written to disk: design files, presets, imports, exports, the manual."""
