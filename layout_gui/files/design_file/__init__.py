"""Reading and writing the TOML file of a design, with its comments and its format number."""
