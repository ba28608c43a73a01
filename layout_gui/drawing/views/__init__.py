"""The flat views: the folded one from any direction, the unfolded one, and what each shows."""
