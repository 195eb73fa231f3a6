"""Results as text, JSON, tables and the HTML report."""
