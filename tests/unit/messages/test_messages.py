import ast
import json
import pickle
from pathlib import Path
from string import Formatter

import numpy as np

import orderpoint
from orderpoint.messages.message import Reference, joined, say, templates
from orderpoint.messages.wording import with_wording, without_wording

SOURCES = [path for folder in Path(orderpoint.__file__).parent.iterdir() for path in folder.rglob("*.py")]
NODES = [node for path in SOURCES for node in ast.walk(ast.parse(path.read_text()))]


def references(message):
    return [part for part in message.parts if isinstance(part, Reference)]


def test_every_template_is_used():
    assert templates().keys() - {node.value for node in NODES if isinstance(node, ast.Constant)} == set()


def test_every_message_has_a_template_and_all_of_its_parameters():
    calls = [node for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"]
    assert len(calls) > 100
    for call in calls:
        given = {keyword.arg for keyword in call.keywords}
        if isinstance(call.args[0], ast.Constant) and None not in given:
            needed = {name for _, name, _, _ in Formatter().parse(templates()[call.args[0].value]) if name}
            assert needed <= given, call.args[0].value


def test_a_users_text_is_never_taken_for_a_reference():
    message = say("path_unreadable", path="`order_cost` {cause} decimal=comma", cause="gone")
    assert (message, references(message)) == ("`order_cost` {cause} decimal=comma cannot be read: gone.", [])
    assert message.renamed({"decimal": "items.decimal"}) == message


def test_only_a_suggested_parameter_is_renamed():
    missed = say("budget_not_met", asked=1500, cause=say("stock_comes_in_steps"), nearest=1499.5)
    renamed = joined(" ", ["Note:", missed]).renamed({"stock_budget": "other"})
    assert renamed.startswith("Note: A stock_budget of 1,500.00 ") and renamed.endswith(" at other=1499.50.")


def test_a_message_keeps_its_code_and_parts_in_the_store_and_through_pickle():
    message = say("fill_rate_not_met", asked=np.float64(0.9), cause=say("stock_comes_in_steps"), nearest=0.91)
    stored = json.dumps(with_wording({"warnings": [{"message": message}, {"message": "From an earlier release."}]}))
    new, old = json.loads(stored, object_hook=without_wording)["warnings"]
    for kept in (new["message"], pickle.loads(pickle.dumps(message))):
        assert (kept, kept.code, kept.parameters["asked"]) == (message, "fill_rate_not_met", 0.9)
        assert references(kept)[-1] == ("", "catalogue_fill_rate", "=", "0.91")
    assert (new.keys(), old) == ({"message"}, {"message": "From an earlier release."})
