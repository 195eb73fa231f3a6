"""The HTML report: one self-contained page that prints on A4."""
