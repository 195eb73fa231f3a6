"""Catalogs and their prices, built in or the user's own. `load.py` is the way in."""
