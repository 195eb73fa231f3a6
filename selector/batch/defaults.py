"""A study's defaults, apart so that `--help` need not load PyArrow to state them."""

DEFAULT_CONFIDENCE, DEFAULT_SAMPLES, DEFAULT_SEED = 0.99, 1000, 0
