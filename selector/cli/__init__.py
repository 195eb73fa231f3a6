"""Thin click commands. Nothing imports this package."""
