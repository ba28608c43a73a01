"""Solvers: the match to the telescope, design aids, the fit and the tolerances."""
