"""The kinds of body: mirrors, horns, walls, the cartridge, prisms and CAD models."""
