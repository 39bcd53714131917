"""The names and counts that the API uses when it says how a file was read."""

HISTORY, CATALOGUE = HOLDS = ("history", "catalogue")  # what a file can hold
# The shapes of a history: a line for each sale; a row for each item and a column for each period; or a row for each
# period and a column for each item.
LINES, ACROSS, DOWN = SHAPES = ("lines", "periods_across", "periods_down")
PERIODS = ("day", "week", "month")  # what a history's demand can be summed by
PREVIEW_ROWS = 5  # the first rows of a file that a preview shows
MOST_REPORTED = 100  # the refused lines of a history that are listed
