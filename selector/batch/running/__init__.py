"""Sharing chunks among local processes or a Dask cluster, and keeping those finished."""
