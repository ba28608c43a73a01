"""Formulas on numbers and arrays. Lengths are in mm, frequencies in GHz, angles in radians."""
