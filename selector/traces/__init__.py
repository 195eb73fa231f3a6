"""Reading a log, smoothing it, and reducing it to a duty."""
