"""How much the planner reads. Each model has its own limit on the states of one problem."""

MAX_FILE_BYTES = 100 * 10**6
MAX_UNPACKED_BYTES = 400 * 10**6
MAX_PARTS_ROWS = 500_000
MAX_HISTORY_ROWS = 5_000_000
MAX_CELLS = 50_000_000
