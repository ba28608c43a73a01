"""The live figures of one path: clearances, cross-polar, truncation, loss, noise and tolerances.

The formulas themselves are in `optics`. These modules apply them to the parts of a path.
"""
