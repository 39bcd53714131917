"""Old names."""

from orderpoint.ingest.history.layout import result, shapes

ACROSS = result.ACROSS  # RENAMED
DOWN = result.DOWN  # RENAMED
LINES = result.LINES  # RENAMED
SHAPES = result.SHAPES  # RENAMED
MAX_COLUMNS = result.MAX_COLUMNS  # RENAMED
HistoryLayout = result.HistoryLayout  # RENAMED
find_layout = shapes.find_layout  # RENAMED
history_header_score = shapes.history_header_score  # RENAMED
recognise_history = shapes.recognise_history  # RENAMED
