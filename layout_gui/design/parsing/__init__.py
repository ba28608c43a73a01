"""Numbers as people type them: units, arithmetic, fractions of an inch, ranges and shares."""
