"""What follows from a design at once, in every frame of a drag: its live figures and its findings.

`result` holds the `Analysis`. `figures` works out the numbers of one path, and `checks` finds faults.
"""
