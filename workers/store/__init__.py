"""The job store: the only code that knows Redis keys.

The API uses `jobs.py`, and the workers use `parts.py`. They and the Lua scripts in `scripts/` share these terms:

- A job's owner is the name of the API key that sent it.
- A turn is one run of a Celery task, and its holder is that task's id. A turn claims one waiting part.
- A lease is the time until which a claimed part belongs to its holder, who keeps renewing it.
- A message is a Celery message that wakes a worker. It names no part, so here it is only the name of its queue.
- The sweep, which each worker runs once a second, queues parts again whose leases have ended, and replaces lost
  messages.
"""
