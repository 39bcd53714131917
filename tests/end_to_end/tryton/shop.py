"""A real Tryton on SQLite, run by its own Python. Each line of input is a JSON list: a command and its arguments."""

import csv
import datetime
import io
import json
import sys
from decimal import Decimal

from proteus import Model, Wizard
from trytond.modules.company.tests.tools import create_company, get_company
from trytond.pool import Pool
from trytond.tests.tools import activate_modules
from trytond.transaction import Transaction


class Shop:
    def __init__(self):
        self._config = activate_modules("stock_supply", create_company)
        # It would ask whether a move with no order or shipment behind it is meant.
        self._config.skip_warning = True
        self._context = self._config.context | {"_skip_warnings": True}
        self._currency = get_company().currency.id
        [self._unit] = Model.get("product.uom").find([("name", "=", "Unit")])
        self._places = {place.code or place.type: place.id for place in Model.get("stock.location").find([])}
        self._products = {}

    def add_product(self, code, cost):
        template = Model.get("product.template")(name=f"Product {code}", code=code, type="goods", purchasable=True)
        template.default_uom = self._unit
        template.products[0].cost_price = Decimal(cost)
        template.save()
        self._products[code] = template.products[0]

    def move(self, moves):
        """Each is a product, a quantity, where from, where to, and how many days ago."""
        records = []
        for code, quantity, source, target, days_ago in moves:
            product = self._products[code]
            record = {"product": product.id, "unit": self._unit.id, "quantity": quantity}
            record |= {"from_location": self._places[source], "to_location": self._places[target]}
            record["effective_date"] = datetime.date.today() - datetime.timedelta(days=days_ago)
            if {source, target} & {"SUP", "CUS"}:
                record |= {"unit_price": product.cost_price, "currency": self._currency}
            records.append(record)
        # As a shipment or a count would do it: no user may press a move's own button.
        with Transaction().start(self._config.database_name, self._config.user, context=self._context):
            model = Pool().get("stock.move")
            model.do(model.create(records))

    def export(self, model, fields):
        rows = Model.get(model)._proxy.export_data_domain([], fields, 0, None, None, True, self._context)
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        return text.getvalue()

    def import_order_points(self, text):
        fields, *rows = csv.reader(io.StringIO(text))
        return Model.get("stock.order_point")._proxy.import_data(fields, rows, self._context)

    def replenish(self):
        """What Tryton asks to buy, by product."""
        Wizard("stock.supply").execute("create_")
        return {request.product.code: request.quantity for request in Model.get("purchase.request").find([])}


if __name__ == "__main__":
    shop = Shop()
    for line in sys.stdin:
        command, *arguments = json.loads(line)
        print(json.dumps(getattr(shop, command)(*arguments)), flush=True)
