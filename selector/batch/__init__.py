"""Many axes at once: sweeps, studies and diffs. The only package that knows Dask."""
