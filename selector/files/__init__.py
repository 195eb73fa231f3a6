"""Readers of everything that users type or save."""
