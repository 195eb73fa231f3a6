"""From an axis and a catalog to ranked designs."""
