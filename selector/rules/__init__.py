"""Limits, objections and warnings."""
