"""What each menu does."""
