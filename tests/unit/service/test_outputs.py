from orderpoint.exports.catalog import LAYOUTS
from orderpoint.service.command import outputs


def test_the_commands_know_the_services_layouts():
    assert {name: set(layout.formats) - {"excel_csv"} for name, layout in LAYOUTS.items()} == {
        name: set(formats) for name, formats in outputs.LAYOUTS.items()
    }
