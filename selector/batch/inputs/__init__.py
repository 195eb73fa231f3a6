"""Cases from tables, folders and grids, as a few axes whose numbers are arrays."""
