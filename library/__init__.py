"""The Python API: it turns Python values into the files and parameters that the service takes, and runs the same job.

`functions.py` has the entry points, `arguments.py` and `frames.py` convert what they are given, `jobs.py` reads and
runs a job, and `result.py` is what comes back.
"""

from orderpoint.library.functions import batch, plan, solve
from orderpoint.library.result import Result
from orderpoint.messages.errors import InputError

__all__ = ["InputError", "Result", "batch", "plan", "solve"]
