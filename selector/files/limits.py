"""How much input is accepted: well above real use, and low enough that a refusal is quick."""

DOCUMENT_BYTES = 2_000_000  # an axis or machine file
DOCUMENT_DEPTH = 16  # nesting in one
MOVES = 1_000
LOADS = 1_000  # masses, forces or peaks, each
AXES = 200
STUDY_POINTS = 1_000_000
