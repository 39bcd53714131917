"""A message is a code and its parameters. Its English sentence comes from a template in `english/`.

A template is a `str.format` string with three additions:

- `{count:counted line}` gives "1 line" or "1,200 lines".
- `{names:listed}` gives the first five of a list of names and the number of the rest; `{names:listed 3}`, the first
  three. With no format, a list is joined with commas.
- Backticks mark a reference to the API: a field (`order_cost`), a list of fields (`{fields}`), a parameter with its
  value (`decimal=comma`), or an instruction to send one (`send cost_model exact`).

The backticks are not printed. They let a page show its own label in place of a field's name, and let a reader rename
a parameter, without either having to search the English, in which users' own text may stand.
"""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, NamedTuple, Self

_LONGEST_LISTED_NAME = 80


class Reference(NamedTuple):
    """A part of a message that names fields or a parameter. Its four members, joined, are its text."""

    verb: str  # "send " or "Send " in an instruction, and otherwise empty
    name: str  # several are separated by commas
    separator: str  # "=" or a space before a value, and otherwise empty
    value: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """Return the reference for the text between a pair of backticks."""
        verb = text[:5] if text.startswith(("send ", "Send ")) else ""
        rest = text.removeprefix(verb)
        return cls(verb, *rest.partition("=" if "=" in rest or "," in rest else " "))


class Message(str):
    """A sentence for a user. It can be used as any string is, and remembers what it was made from.

    Make one with `say`. Adding strings gives a plain string, so combine messages with `joined`, or by giving one to
    another as a parameter.
    """

    code: str
    parameters: Mapping[str, Any]
    parts: Sequence[str | Reference]

    @classmethod
    def of_parts(cls, code: str, parameters: Mapping[str, Any], parts: Sequence[str | Reference]) -> Self:
        """Return the message whose text is these parts, joined."""
        made = cls("".join("".join(part) if isinstance(part, Reference) else part for part in parts))
        made.code, made.parameters, made.parts = code, parameters, parts
        return made

    def renamed(self, names: Mapping[str, str]) -> Self:
        """Return the message with other names for the parameters that it suggests as name=value."""
        parts = [
            part._replace(name=names.get(part.name, part.name))
            if isinstance(part, Reference) and part.separator == "="
            else part
            for part in self.parts
        ]
        return self.of_parts(self.code, self.parameters, parts)


def say(code: str, /, **parameters: Any) -> Message:
    """Return the message with this code, with the parameters filled in. A parameter may be another message.

    >>> message = say("unknown_name_with_hint", what="field", meant="order_cost")
    >>> message
    'Unknown field. Did you mean order_cost?'
    >>> message.parts[-2].name
    'order_cost'
    """
    parts: list[str | Reference] = []
    for position, piece in enumerate(templates()[code].split("`")):
        filled = _filled(piece, parameters)
        parts += [Reference.parse("".join(map("".join, filled)))] if position % 2 else filled
    return Message.of_parts(code, parameters, parts)


def joined(separator: str, messages: Iterable[str]) -> Message:
    """Return several messages as one, with the separator between them."""
    parts = [part for message in messages for part in (separator, *parts_of(message))]
    return Message.of_parts("several", {}, parts[1:])


def parts_of(message: str) -> Sequence[str | Reference]:
    """Return the parts of a message. A plain string, such as one that an earlier release stored, is one part."""
    return message.parts if isinstance(message, Message) else [message]


@cache
def templates() -> dict[str, str]:
    """Return the English template of every message, by its code."""
    paths = (path for path in (files(__package__) / "english").iterdir() if path.name.endswith(".toml"))
    # Parsed as one document, so that a code which two files define is an error.
    return tomllib.loads("\n".join(path.read_text("utf-8") for path in paths if not path.name.startswith(".")))


def _filled(template: str, parameters: Mapping[str, Any]) -> list[str | Reference]:
    parts: list[str | Reference] = []
    for literal, name, form, _ in Formatter().parse(template):
        parts += [literal] if literal else []
        if name is not None:
            parts += parts_of(_formatted(parameters[name], form or ""))
    return parts


def _formatted(value: Any, form: str) -> str:
    match form.split(" ", 1):
        case ["counted", noun]:
            return counted(value, noun)
        case ["listed", *most]:
            return listed(value, *map(int, most))
        case [""] if isinstance(value, str):
            return value
        case [""] if isinstance(value, list | tuple):
            return joined(", ", value)
    return format(value, form)


def counted(count: int, noun: str) -> str:
    """Return the count with its noun, as in "1 line" and "1,200 lines"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """Return the first few names, separated by commas, and the number of the others."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(name[:_LONGEST_LISTED_NAME] or "(empty)" for name in names[:most]) + more
