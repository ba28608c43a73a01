"""Small widgets that know nothing of a design, and that panels and dialogs are built from."""
