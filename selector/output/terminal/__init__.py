"""Each command's result as lines of text. The report reuses their sentences and tables."""
