"""Measured beams against a design: where a scan was taken, what it should show, and why it differs.

Reading a scan, and its figures with no design, belong in `scans`.
"""
