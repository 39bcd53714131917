"""The use cases: one item's policy, a batch of items, and a plan from a sales history.

Nothing here knows Redis, Celery or HTTP. A kind of job is a list of stages, and a stage is a function from the typed
values that the job has stored to the values that it adds. The Celery workers and `runner.py` run the same stages.

A job's rows are cut into chunks of consecutive rows, and a part is one unit of a stage's work, usually one chunk. A
chunk is stored as its cells, just as they were in the user's file. The guide (a `ReadingGuide`) says how to read those
cells as items: which column holds which field, the defaults, and any target over the whole catalogue.

| Module | What it holds |
| --- | --- |
| `stages.py`, `job_data.py` | What a stage is, and how it reads and stores typed values. Start here |
| `slots.py` | Every value that a job stores, and the stage that makes it |
| `kinds.py` | The list of kinds: `single_item.py`, `batch.py` and `plan.py` |
| `solving.py` | The stages that a batch and a plan share, with `catalogue_sample.py` and `target_search.py` |
| `own_histories.py` | A batch's own stage: the forecast for rows that carry a `demand_history` |
| `plan_*.py` | A plan's own stages: summing and forecasting, the replay, and one row in detail |
| `chunks.py`, `chunk_results.py`, `stored_results.py` | A chunk of rows before it is solved, and after |
| `summary.py` | The totals over all of a job's rows |
| `runner.py` | Runs a job in this process |
"""
