"""Quotes the arguments of the commands that messages suggest."""

import os
import re
import shlex
import subprocess


def quoted(argument: str) -> str:
    """Return the argument as it must be typed in the user's shell."""
    if os.name == "nt":
        # With a space added, list2cmdline quotes whatever cmd or PowerShell might take apart.
        plain = re.fullmatch(r"[\w=:/\\-]+", argument)
        return argument if plain else subprocess.list2cmdline([f" {argument}"]).replace(" ", "", 1)
    if argument.isprintable():
        return shlex.quote(argument)
    escaped = (c if c.isprintable() and c not in "\\'" else "".join(f"\\{b:03o}" for b in c.encode()) for c in argument)
    return f"$'{''.join(escaped)}'"
