"""The largest files that are read. All lie well above real use."""

MEGABYTE = 1_000_000

CLINIC_BYTES = 8 * MEGABYTE
NESTING = 20
"""Brackets within brackets, or parts of one dotted key, in a clinic file."""

LIST_BYTES = 5 * MEGABYTE
"""A schedule or a patient list."""
RECORDS_BYTES = 150 * MEGABYTE
UNZIPPED_FACTOR = 4
"""A workbook may unzip to so many times the limit on its file."""
ROWS = 1_048_576
"""As many as a sheet holds in Excel."""
COLUMNS = 702
"""Up to column ZZ."""
CELLS = 20_000_000
SHEETS = 200
