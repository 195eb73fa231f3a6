"""Timed comparisons. As a package, it is found before the `benchmarks` that PyArrow 17 installs."""
