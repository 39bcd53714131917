"""A catalogue, which the API has cut into chunks of cells."""

from orderpoint.workers.kinds.kind import Kind
from orderpoint.workers.kinds.solving import SOLVING

BATCH = Kind("batch", "batches", SOLVING)
