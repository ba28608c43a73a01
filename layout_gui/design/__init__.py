"""The immutable design: its records, their validation, and edits from one design to the next."""
