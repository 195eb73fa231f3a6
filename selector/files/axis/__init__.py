"""Axis files, and the flags and cells laid over them. `reader.py` is the way in."""
