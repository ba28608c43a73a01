"""The optical model: where each part stands, the paths through the parts, and the beam along each.

`poses` places the parts, `routes` lists the visits of each path, and `gaussian_beam` traces it.
Figures and checks that follow from a beam belong in `analysis`.
"""
