"""Tables of results, written to files and read back."""
