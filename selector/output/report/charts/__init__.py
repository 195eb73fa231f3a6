"""The plots, by matplotlib."""
