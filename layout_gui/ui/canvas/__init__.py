"""The flat views and the 3D view of a design, what is painted over them, and the tools that work in them."""
