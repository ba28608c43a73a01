"""A design as it is made: the layout at 20 °C, and each part in the frame of its blank."""
