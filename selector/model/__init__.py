"""Frozen, typed values. Nothing here knows of files, pandas or printing."""
