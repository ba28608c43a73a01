"""What dragging a handle does to a design, with no window involved."""
