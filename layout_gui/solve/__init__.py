"""Everything that changes a design to meet a goal: moving parts, the match, the fit and new parts."""
