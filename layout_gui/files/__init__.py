"""Design files, presets, imports and exports."""
