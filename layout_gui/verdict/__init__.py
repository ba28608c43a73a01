"""Whether a receiver meets its requirements, each judged across the band by the best method there is."""
