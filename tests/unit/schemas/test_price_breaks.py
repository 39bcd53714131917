import pytest

from orderpoint.schemas.price_breaks import as_json, read_texts


@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        ("100:9.5; 1500:9", None),
        (" 1500 : 9 | 100 : 9,50 ;", None),
        ("100:9,5; 1.500:9", ","),
        ("100:9.5\n1,500:9", "."),
        ("100:9.500; 1 500:9", "."),
        ('[{"quantity": 100, "unit_cost": 9.5}, {"quantity": 1500, "unit_cost": 9}]', ","),
    ],
)
def test_a_cell_however_written(text, decimal):
    column, faults = read_texts([text, None], decimal)
    assert not faults
    assert as_json(column[0]) == [{"quantity": 100, "unit_cost": 9.5}, {"quantity": 1500, "unit_cost": 9}]
    assert as_json(column[1]) is None


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("1,500:9", "ambiguous_number"),
        ("100:9.5, 500:9", "invalid_type"),
        ("100", "invalid_type"),
        ("100:nan", "invalid_type"),
        ("100:9.5.1", "invalid_type"),
        ("[100", "invalid_type"),
        ("100:-1", "out_of_range"),
        ("100:9; 100:8", "conflict"),
        ("100:9; 500:95", "conflict"),
        (";".join(f"{quantity}:1" for quantity in range(1, 22)), "too_long"),
    ],
)
def test_a_bad_cell_fails_its_own_row(text, code):
    _, [(rows, fault)] = read_texts(["5:1", text, "5:1"], None)
    assert (rows.tolist(), fault.field, fault.code) == ([False, True, False], "price_breaks", code)
