"""The declaration of every ERP in `ERP_NAMES`, by its key."""

from importlib import import_module

from orderpoint.erps import ERP_NAMES
from orderpoint.erps.erp import Erp

ERPS: dict[str, Erp] = {key: import_module(f"{__package__}.{key}").ERP for key in ERP_NAMES}
