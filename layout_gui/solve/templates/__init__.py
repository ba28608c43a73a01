"""New designs, parts and walls, with sizes and places that suit the beam."""
