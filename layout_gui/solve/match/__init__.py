"""The match: the focal lengths and distances that couple each feed to its telescope or far horn."""
