"""One design for each axis of a machine, chosen together."""
