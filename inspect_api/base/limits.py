"""How much Pilebook takes at once. Each is well above real use, and docs/limits.md states them all."""

MIB = 2**20

BODY_BYTES = 16 * MIB  # before gzip is undone, and after
JSON_VALUES = 500_000
BATCH_RECORDS = 5000
DESIGNS = 20_000
RESCUE_BYTES = 1024 * MIB

TABLE_BYTES = 16 * MIB
UNPACKED_BYTES = 128 * MIB
ROWS = 200_000
SCHEDULE_ROWS = 120_000  # a pile may have a row for each bulb
COLUMNS = 500
CELLS = 4_000_000
CELL_CHARACTERS = 2000

PIXELS = 60_000_000

REQUESTS_A_SECOND = 500  # for each credential, in each process
REQUESTS_AT_ONCE = 10_000
