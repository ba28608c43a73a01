"""What follows from a design: chief rays, beams, solids, findings and losses."""
