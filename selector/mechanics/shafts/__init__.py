"""The bending and twisting of the shafts of bushings and ball splines."""
