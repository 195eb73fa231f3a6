"""Catalogs and price lists: loading them, and finding parts in them."""
