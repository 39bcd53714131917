"""A refusal's message marks the parameter that it suggests, so that the parameter can be renamed."""

import pytest

from orderpoint.tables.refusals import FileRefusedError
from tests.files import as_xlsx, table_of

ROWS = [["sku", "demand"], ["A", 1]]


def test_only_the_suggested_parameter_is_renamed():
    with pytest.raises(FileRefusedError) as refused:
        table_of(as_xlsx({"North": ROWS, "sheet=2": ROWS}), lambda cells: 2 * ("sku" in cells))
    assert refused.value.missing[0]["message"].code == "which_sheet"
    assert refused.value.detail.renamed({"sheet": "items.sheet"}) == (
        "Several sheets look like catalogues: North, sheet=2. Name one, as in items.sheet=North"
    )
