"""Reading axis and machine files."""
