"""The HTTP API: a Flask app that gunicorn runs. Start with `app.create_app`.

A "problem" is the JSON document of an error response (RFC 9457). The "store" is the Redis that keeps the jobs.

- `routes` and `openapi`: the routes, and the OpenAPI document that describes them.
- `backend`: the objects that the routes share, such as the job store.
- `access`: API keys and CORS.
- `body` and `uploads`: read a request's JSON, and its files.
- `queueing` and `job_document`: queue a job and wait for it, and show it as JSON.
- `responses`, `problems` and `disks`: JSON responses, and the problem for each kind of error.
- `downloads`: limits how many large downloads run at once.
- `drawing`: draws a chart as SVG.
- `observing`, `metrics` and `request_counts`: the request log and the Prometheus metrics.
- `gunicorn_config`, `gunicorn_worker` and `pace`: gunicorn's settings, and the dropping of callers who stall.
"""
