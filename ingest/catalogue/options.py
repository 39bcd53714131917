"""Reads the query parameters of a batch. A plan takes them too."""

import codecs
import json
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, ClassVar

from marshmallow import Schema

from orderpoint.engine.policies.catalogue_target import CatalogueTarget
from orderpoint.ingest.catalogue.target import TARGET_PARAMETERS, defaults_under_target, load_target
from orderpoint.ingest.columns.declaration import InputOptions
from orderpoint.ingest.columns.field_values import read_parameter
from orderpoint.messages.errors import Fault, InvalidInputError
from orderpoint.messages.message import say
from orderpoint.schemas.fields import FIELDS, MAX_TEXT, TEXT_MESSAGE
from orderpoint.schemas.price_breaks import as_json, read_texts
from orderpoint.schemas.rules import CheckedItems
from orderpoint.schemas.strict import Text, unknown_faults

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "pipe": "|"}
_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}


class OptionsSchema(Schema):
    """Describes the parameters that are neither a default for a field nor `column.<field>`."""

    class Meta:
        include: ClassVar = {name: Text(description) for name, description in TARGET_PARAMETERS.items()}

    name = Text("A name for the job.")
    keep = Text("Headers, separated by commas, of the columns to carry through to the results.")
    sheet = Text("The worksheet, by name or by its position from 1.")
    delimiter = Text("One character, or comma, semicolon, tab or pipe.")
    decimal = Text("The decimal mark: point or comma.")
    encoding = Text("The text encoding, such as utf-8 or cp1252.")


@dataclass
class CatalogueOptions(InputOptions):
    """How to read and solve a table of items."""

    defaults: dict[str, Any] = field(default_factory=dict)  # by field: text, or the number that `read_cells` gives
    keep: list[str] = field(default_factory=list)  # the value of each `keep` parameter
    name: str | None = None
    catalogue_target: CatalogueTarget | None = None


_KNOWN = [*FIELDS, *(f"column.{name}" for name in FIELDS), *OptionsSchema().fields]


def load_options(parameters: list[tuple[str, str]]) -> CatalogueOptions:
    """Read a batch's query parameters, given as pairs of name and text. Raises InvalidInputError with every fault.

    >>> options = load_options([("holding_rate", "25%"), ("column.sku", "Part"), ("decimal", "comma")])
    >>> options.defaults, options.columns, options.decimal
    ({'holding_rate': 0.25}, {'sku': 'Part'}, ',')
    """
    counts = Counter(name for name, _ in parameters)
    faults = unknown_faults(counts, _KNOWN, what="parameter")
    faults += [Fault(name, "conflict", say("given_twice")) for name in _KNOWN if counts[name] > 1 and name != "keep"]
    options = CatalogueOptions()
    for name, text in parameters:
        if name not in _KNOWN or name in TARGET_PARAMETERS:
            continue
        if len(text) > MAX_TEXT:
            faults.append(Fault(name, "too_long", TEXT_MESSAGE))
        elif name.startswith("column."):
            options.columns[name.removeprefix("column.")] = text
        elif name in FIELDS:
            faults += _set_default(options, name, text)
        elif name == "keep":
            options.keep += [text] if text else []
        elif text:
            try:
                setattr(options, name, _reading_option(name, text))
            except (LookupError, ValueError):
                description = OptionsSchema().fields[name].metadata["description"]
                faults.append(Fault(name, "invalid_choice", say("parameter_not_understood", description=description)))

    numbers = {name: value for name, value in options.defaults.items() if not isinstance(value, str)}
    options.catalogue_target, target_faults = load_target(dict(parameters))
    if faults := [*faults, *CheckedItems(numbers).conflicting_alternatives, *target_faults]:
        raise InvalidInputError(faults)
    if options.catalogue_target:
        options.defaults = defaults_under_target(options.defaults)
    return options


def _set_default(options: CatalogueOptions, name: str, text: str) -> list[Fault]:
    """Read the text as the default for the field `name`, and return its faults. An empty text sets no default."""
    if FIELDS[name].kind == "text":
        options.defaults |= {name: text} if text else {}
        return []
    if FIELDS[name].kind == "breaks":
        values, of_breaks = read_texts([text], None if "," in text else ".")
        # They are kept as JSON, so that the file's decimal mark cannot change how they are read.
        options.defaults |= {name: json.dumps(breaks)} if (breaks := as_json(values[0])) else {}
        return [fault for _, fault in of_breaks]
    value, faults = read_parameter(text, FIELDS[name])
    if value is not None and not faults:
        options.defaults[name] = value
    return faults


def _reading_option(name: str, text: str) -> str:
    """Return the option's value in its standard spelling. Raises LookupError or ValueError if it has none."""
    if name == "decimal":
        return _DECIMALS[text.lower()]
    if name == "delimiter":
        return text if re.fullmatch(r"[\t !#-/:-@\[-`{-~]", text) else _DELIMITERS[text.lower()]
    if name == "encoding":
        b"a\x00\x00\x00".decode(text, "replace")  # refuses codecs that are not text encodings
        return codecs.lookup(text).name
    return text
