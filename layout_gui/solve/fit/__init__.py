"""Searches among layouts: the fit, the region where a mirror may go, and the aids of one click."""
