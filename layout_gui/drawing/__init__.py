"""An analysis as plain primitives, which the screen and every drawing export share. It has no Qt."""
