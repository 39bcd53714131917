"""Orderpoint finds how much to order (Q) and when (r), at the least cost, for every item that you stock.

`solve` takes one item, `batch` a catalogue with demand figures, and `plan` a sales history. They need no server, and
give exactly the service's answers. These names are the public Python API. The modules below them may change.
"""

from typing import TYPE_CHECKING

__all__ = ["InputError", "Result", "batch", "plan", "solve"]

if TYPE_CHECKING:
    from orderpoint.library import InputError, Result, batch, plan, solve
else:
    # Every command imports this file. NumPy and polars take a second to load, so they wait until they are needed.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'orderpoint' has no attribute {name!r}")
        from orderpoint import library

        return getattr(library, name)

    def __dir__():
        return sorted({*globals(), *__all__})
