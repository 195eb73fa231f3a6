"""Results as terminal text, records, axis files and the HTML report."""
