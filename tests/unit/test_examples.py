"""The examples in the source's docstrings.

pytest's own --doctest-modules would import each module a second time under its folder's name, and would also import
those that act on being imported, such as the worker's.
"""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

LINKS = Path(__file__).parents[2] / ".dev"
# The first pattern finds modules at the top of the package. The second goes through each link, as ** alone would not.
SOURCES = [*LINKS.glob("orderpoint/[!.]*.py"), *LINKS.glob("orderpoint/*/**/[!.]*.py")]
MODULES = sorted(
    ".".join(path.relative_to(LINKS).with_suffix("").parts).removesuffix(".__init__")
    for path in SOURCES
    if b">>> " in path.read_bytes()
)


def test_the_examples_are_found():
    assert "orderpoint.messages.message" in MODULES


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    # An example may read the sample files as a user in the checkout would, and write files of its own.
    (tmp_path / "examples").symlink_to(LINKS.with_name("examples"))
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(name), verbose=False, optionflags=doctest.ELLIPSIS)
    assert attempted, "doctest does not reach this module's examples"
    assert not failed, "the captured output shows the difference"
