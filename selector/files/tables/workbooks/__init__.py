"""The sheets of XLSX, XLS and ODS workbooks. `opening.py` is the way in."""
