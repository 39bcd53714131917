"""Runs the jobs of planning/ on Celery workers, and keeps them in Redis.

| Module | What it holds |
| --- | --- |
| `store/` | The job store, which decides which part runs next. Its docstring explains the terms. Start here |
| `runner.py` | One turn: claim a part, run its stage, and record the result |
| `pacing.py` | Solving in short blocks, so that a long part can be paused |
| `main.py` | The worker process, and its sweep |
| `broker.py`, `transport.py` | Celery's settings, and the messages that wake a worker |
| `logs.py` | The log formats of the workers and the API |
"""
