"""The layouts. A new one is one module and one line in LAYOUTS."""

from orderpoint.schemas.layouts.erps.business_central import BUSINESS_CENTRAL
from orderpoint.schemas.layouts.erps.erpnext import ERPNEXT
from orderpoint.schemas.layouts.erps.odoo import ODOO
from orderpoint.schemas.layouts.erps.sap import SAP
from orderpoint.schemas.layouts.erps.tryton import TRYTON
from orderpoint.schemas.layouts.report.workbook import REPORT

LAYOUTS = {
    "report": REPORT,
    "odoo": ODOO,
    "erpnext": ERPNEXT,
    "business_central": BUSINESS_CENTRAL,
    "sap": SAP,
    "tryton": TRYTON,
}
