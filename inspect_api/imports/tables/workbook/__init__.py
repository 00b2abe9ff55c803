"""Reads a workbook's cells, in a process of its own. It imports nothing else of Pilebook's, so as to start quickly."""

OVER_CELLS, OVER_ROWS, OVER_BYTES = 13, 14, 15  # exit codes
UNCALCULATED = "#UNCALCULATED"  # stands in a cell as an error's text does
