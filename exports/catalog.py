"""Every layout, by the name that `layout=` takes: the report, and the import file of each ERP."""

from functools import partial

from orderpoint.erps.registry import ERPS
from orderpoint.exports.layout import Layout
from orderpoint.exports.levels import import_file
from orderpoint.exports.report.workbook import REPORT

LAYOUTS = {"report": REPORT} | {key: Layout(("csv", "xlsx"), partial(import_file, erp)) for key, erp in ERPS.items()}
