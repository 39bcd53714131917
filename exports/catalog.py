"""The layouts. A new one is one module and one line in LAYOUTS."""

from orderpoint.erps.business_central import BUSINESS_CENTRAL
from orderpoint.erps.erpnext import ERPNEXT
from orderpoint.erps.odoo import ODOO
from orderpoint.erps.sap import SAP
from orderpoint.erps.tryton import TRYTON
from orderpoint.exports.report.workbook import REPORT

LAYOUTS = {
    "report": REPORT,
    "odoo": ODOO,
    "erpnext": ERPNEXT,
    "business_central": BUSINESS_CENTRAL,
    "sap": SAP,
    "tryton": TRYTON,
}
