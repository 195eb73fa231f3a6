"""CSV files, workbooks and DataFrames as named columns. `reader.py` is the way in."""
