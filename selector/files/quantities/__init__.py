"""Numbers and their units, as they are typed. `units.py` is the way in."""
