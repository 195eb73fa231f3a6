"""The answer to `select` and `check`: the worksheet, what decided, remedies and headroom."""
