"""Celery workers, and the job store: the one place that knows Redis keys."""
