"""The names of parts and their order codes: reading, writing and matching them."""
