"""From one chunk of cases to its table of results. `solve.py` is the way in."""
