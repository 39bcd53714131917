"""Other languages' and ERPs' headers, which must never spoil a file that is whole without them."""

import json

import pytest

from orderpoint.ingest.columns.headers import recognise
from tests.files import as_csv, as_xlsx, codes, guide_of, read, refusal_of, rows_of

FIELDS = ["sku", "weekly_demand", "weekly_demand_std", "lead_time_days", "unit_cost", "holding_rate", "order_cost"]
FIELDS += ["target_cycle_service_level"]
ROW = ["A", 40, 12, 14, 8, "25%", 50, "98%"]
LANGUAGES = {
    "German": "Artikelnummer;Wochenbedarf;Standardabweichung Bedarf pro Woche;Lieferzeit (Tage);Einkaufspreis (€);"
    "Lagerkostensatz;Bestellkosten;Servicegrad",
    "French": "Référence article;Demande hebdomadaire;Écart-type de la demande hebdo;Délai de livraison (jours);"
    "Prix d'achat;Taux de possession;Coût de passation;Taux de service",
    "Spanish": "Código de producto;Demanda semanal;Desviación estándar demanda semanal;Plazo de entrega (días);"
    "Coste unitario;Tasa de mantenimiento;Costo por pedido;Nivel de servicio",
    "Portuguese": "Código do produto;Procura semanal;Desvio padrão da demanda semanal;Prazo de entrega (dias);"
    "Custo unitário (R$);Taxa de armazenagem;Custo de encomenda;Nível de serviço",
}


def file_with(more, *rows, without=()):
    """The usual item on each row, with further columns."""
    usual = {field: cell for field, cell in zip(FIELDS, ROW, strict=True) if field not in without}
    return as_csv([[*usual.values(), *row] for row in rows], [*usual, *more])


def policy(row):
    return row["order_quantity"], row["reorder_point"], row["annual_cost"], row.get("current_annual_cost")


@pytest.fixture(scope="module")
def usual():
    return policy(rows_of(file_with([], []))[0])


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_catalogue_in_another_language(language, usual):
    found = read(as_csv([ROW], LANGUAGES[language].split(";"), ";"))
    assert list(found["columns"]["mapped"]) == FIELDS
    assert policy(found["rows"][0]) == usual


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Lead_Time_Jours", "lead_time_days"),
        ("Mindestbestellmenge", "min_order_quantity"),
        ("Unit Cost\n(in Rs.)", "unit_cost"),
        ("Review period (weeks)", "review_weeks"),
        ("Max days of cover", "max_cover_days"),
        ("Quantity breaks", "price_breaks"),
        ("Taux de remplissage", "target_fill_rate"),
        ("Lieferzeit", None),
        ("Lieferzeit (Arbeitstage)", None),
        ("Ventes annuelles", None),
        ("Verkaufspreis", None),
        ("Precio de venta", None),
        ("Dead stock", None),
        ("Min Quantity", None),
        ("annual_purchase_cost", None),
    ],
)
def test_headers(header, field):
    assert getattr(recognise(header), "field", None) == field


@pytest.mark.parametrize("cost", ["Avg Cost", "Cost", "Valuation Rate", "Einstandspreis"])
def test_a_cost_beats_a_price_and_both_are_named(cost, usual):
    found = read(file_with(["Unit Price", cost], [20, 8], [8, 0], [8, None], without=["unit_cost"]))
    assert [policy(row) for row in found["rows"]] == [usual] * 3
    assert [codes(row["warnings"]) for row in found["rows"]] == [[], ["cell_ignored"], ["cell_ignored"]]
    [warning] = found["warnings"]
    assert f"from {cost}" in warning["message"] and "Unit Price" in warning["message"]


@pytest.mark.parametrize("parameters", [{}, {"column.holding_cost": "Holding Cost (per month)"}])
def test_a_monthly_holding_cost_is_made_yearly(parameters):
    found = read(file_with(["Holding Cost (per month)"], [2], without=["holding_rate"]), **parameters)
    assert found["rows"] == rows_of(file_with(["holding_cost"], [24], without=["holding_rate"]))
    assert codes(found["warnings"]) == ["column_converted"]


@pytest.mark.parametrize(
    ("more", "cells", "row_warnings", "job_warnings"),
    [
        (["BSTMI"], ["on request"], ["cell_ignored"], []),
        (["BSTMI", "BSTMA"], [100, 10], ["cell_ignored"], []),
        (["qty_multiple"], [0.5], ["cell_ignored"], []),
        (["BSTMI"], ["1,000"], ["cell_ignored"], []),
        (["Review Days"], ["weekly"], ["cell_ignored"], []),
        (["Reorder Point", "Reorder Quantity"], [140, None], [], []),
        (["Reorder Point"], [140], [], ["column_not_used"]),
        (["Mindestbestellmenge", "Pedido mínimo"], [900, 800], [], ["column_not_used"] * 2),
        (["Jahresbedarf", "Bestellkosten", "Holding cost per month"], [1, 2, 3], [], []),
    ],
)
def test_a_newly_known_header_fails_nothing_that_was_solved(more, cells, row_warnings, job_warnings, usual):
    found = read(file_with(more, cells))
    [row] = found["rows"]
    assert (policy(row), codes(row["warnings"]), codes(found["warnings"])) == (usual, row_warnings, job_warnings)


def test_only_the_cell_at_fault_is_dropped_and_a_named_column_is_strict():
    file = file_with(["BSTMI", "BSTRF"], [900, "box"])
    assert rows_of(file)[0]["order_quantity"] == 900
    assert codes(rows_of(file, **{"column.order_multiple": "BSTRF"})[0]["errors"]) == ["invalid_type"]


def test_a_needed_column_is_strict_in_any_language():
    file = file_with(["Wochenbedarf", "BSTMI"], [40, "on request"], without=["weekly_demand"])
    assert codes(rows_of(file)[0]["errors"]) == ["invalid_type"]
    tied = file_with(["Wochenbedarf", "Demanda semanal"], [40, 50], without=["weekly_demand"])
    assert refusal_of(tied).code == "ambiguous_columns"


def test_a_sheet_in_another_language_does_not_rival_the_one_that_was_read():
    found = read(as_xlsx({"DE": [LANGUAGES["German"].split(";"), ROW], "EN": [FIELDS, ["B", *ROW[1:]]]}))
    assert found["rows"][0]["sku"] == "B"


# Each ERP's way of saying: order 120 when stock falls to 140.
EXPORTS = {
    "odoo": (
        {"External ID": "rule_7", "Product": "A", "Location": "WH", "Min Quantity": 141, "Max Quantity": 260},
        {"product_id": "Product", "location_id": "Location", "id": "External ID"},
    ),
    "erpnext": (
        {
            "Item Code": "A",
            "reorder_levels.warehouse": "WH",
            "warehouse_reorder_level": 140,
            "warehouse_reorder_qty": 120,
        },
        {},
    ),
    "business_central": (
        {"Item No.": "A", "Location Code": "WH", "Variant Code": "RED", "Reorder Point": 140, "Reorder Quantity": 120},
        {"Variant Code": "Variant Code"},
    ),
    "sap": ({"MATNR": "A", "WERKS": "WH", "MINBE": 141, "BSTFE": 120}, {}),
    "tryton": (
        {"ID": 7, "Product/Code": "A", "Location/Code": "WH", "Minimal Quantity": 141, "Target Quantity": 260},
        {"id": "ID"},
    ),
}


@pytest.mark.parametrize("erp", EXPORTS)
def test_an_erps_levels_are_turned_back_by_its_trigger_rule(erp):
    cells, ids = EXPORTS[erp]
    file = file_with(cells, cells.values(), without=["sku"])
    assert rows_of(file) == rows_of(
        file_with(["location", "current_reorder_point", "current_order_quantity"], ["WH", 140, 120])
    )
    guide = guide_of(file)
    assert (guide.erp, {name: guide.labels[at] for name, at in guide.erp_ids.items()}) == (erp, ids)


def test_an_item_not_counted_in_whole_units_has_no_unit_taken_off():
    from_erp = file_with(["product_min_qty", "product_max_qty"], [140, 260])
    plain = file_with(["current_reorder_point", "current_order_quantity"], [140, 120])
    assert rows_of(from_erp, whole_units="no") == rows_of(plain, whole_units="no")


def test_odoos_product_list(usual):
    headers = ["ID", "Internal Reference", "Name", "Cost", "Sales Price", "Delivery Lead Time"]
    file = file_with(headers, [7, "A", "Bolt", 8, 20, 14], without=["sku", "unit_cost", "lead_time_days"])
    found = read(file)
    assert (found["rows"][0]["sku"], policy(found["rows"][0])) == ("A", usual)
    assert (found["columns"]["description"], guide_of(file).erp_ids) == ("Name", {})


def test_business_centrals_lead_times(usual):
    rows = rows_of(
        file_with(["Lead Time Calculation"], ["14D"], ["2W"], ["<1W+7D>"], ["CM"], without=["lead_time_days"])
    )
    assert [policy(row) for row in rows[:3]] == [usual] * 3
    assert codes(rows[3]["errors"]) == ["invalid_type"]


def test_erpnexts_later_warehouses_belong_to_the_item_above(usual):
    headers = ["Item Code", "Valuation Rate", "Request for (Reorder level based on Warehouse)"]
    rows = rows_of(file_with(headers, ["A", 8, "N"], ["", "", "S"], ["B", "", "N"], without=["sku", "unit_cost"]))
    assert [(row["sku"], row["location"]) for row in rows] == [("A", "N"), ("A", "S"), ("B", "N")]
    assert (policy(rows[1]), codes(rows[2]["errors"])) == (usual, ["required"])


def test_the_guide_records_how_the_file_was_written():
    guide = guide_of(as_csv([["A", "40,5", *ROW[2:]]], FIELDS, ";"))
    assert (guide.delimiter, guide.decimal, guide.encoding) == (";", ",", "utf-8")


def test_price_breaks_in_cells_in_json_and_as_a_default():
    item = dict(zip(FIELDS, ROW, strict=True))
    breaks = [{"quantity": 100, "unit_cost": 7.5}, {"quantity": 900, "unit_cost": 6}]
    [row] = rows_of(json.dumps([item | {"price_breaks": breaks}]))
    assert (row["order_quantity"], row["unit_cost"]) == (900, 6)
    in_cells = rows_of(file_with(["price_breaks"], ["100:7.5; 900:6"], ["cheap"], ["-"]))
    assert in_cells[0] == row == rows_of(file_with([], []), price_breaks="100:7,5; 900:6")[0]
    assert (codes(in_cells[1]["errors"]), in_cells[2]["unit_cost"]) == (["invalid_type"], 8)


def test_a_history_in_a_json_catalogue_stands_in_for_demand():
    item = {field: cell for field, cell in zip(FIELDS, ROW, strict=True) if "demand" not in field}
    histories = [[40, 38, 42, None, 41, 39] * 4, [40, -1]]
    rows = rows_of(json.dumps([item | {"demand_history": each, "history_period": "week"} for each in histories]))
    assert rows[0]["annual_demand"] == pytest.approx(40 * 365 / 7, rel=0.05)
    assert [error["field"] for error in rows[1]["errors"]] == ["demand_history"]
