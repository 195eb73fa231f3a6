"""The calculation, as pure broadcasting NumPy. Lengths are mm, forces N, moments N·mm."""
