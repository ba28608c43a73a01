"""The faults of a layout: collisions, bodies in beams, narrow gaps, open vacuum walls, and advice."""
