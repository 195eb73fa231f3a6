"""How much input is accepted: well above real use, and low enough that a refusal is quick."""

DOCUMENT_BYTES = 2_000_000  # an axis or machine file
DOCUMENT_DEPTH = 16  # nesting in one
MOVES = 1_000
LOADS = 1_000  # masses, forces or peaks, each
PEAK_PLACES = 2_100_000  # the peaks, times the differently loaded places that each may fall on
AXES = 1_000
LINKED_AXES = 6  # that carry or are carried by one axis, or move its tool, with itself
OPERATIONS = 20
STUDY_POINTS = 1_000_000
STUDY_SAMPLES = 100_000
TOLERANCE_POINTS = 1_000  # of a grid that is also sampled

QUANTITY_CHARACTERS = 100
LIST_ITEMS = 10_000  # in one flag
TABLE_BYTES = 500_000_000
RESULTS_BYTES = 10_000_000_000  # a sweep's output, read back
TABLE_ROWS = 5_000_000
TABLE_COLUMNS = 1_000
TABLE_CELLS = 80_000_000
TITLE_ROWS = 100  # filled rows searched for the header
WORKBOOK_BYTES = 250_000_000  # a workbook, unpacked
WORKBOOK_INDEX_BYTES = 20_000_000  # its list of sheets or of styles
SHEET_CELLS = 10_000_000  # from A1 to the last filled row and column
