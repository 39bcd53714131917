"""A file on its way to a reader, with what the caller says about it."""

import io
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from typing import IO

from orderpoint.tables.encodings import detect_encoding
from orderpoint.tables.readers.archive import SIGNATURE, Archive

# Given the filled cells of a row, how many of them the caller knows as headers.
HeaderScore = Callable[[Sequence[str]], int]


@dataclass
class TableOptions:
    """Each overrides what would be detected."""

    sheet: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass
class Source:
    file: IO[bytes]
    options: TableOptions
    max_bytes: int
    cleanup: ExitStack
    score: HeaderScore
    max_columns: int

    def starts_with(self, signature: bytes) -> bool:
        return self._head(len(signature)) == signature

    @cached_property
    def archive(self) -> Archive | None:
        return Archive(self.file, self.max_bytes) if self.starts_with(SIGNATURE) else None

    @cached_property
    def encoding(self) -> tuple[str, bool]:
        """Its name, and whether that is a guess. Raises FileRefusedError if the file is not text."""
        return detect_encoding(self.file, self.options.encoding)

    @cached_property
    def first_text(self) -> str:
        encoding, _ = self.encoding
        return self._head(65536).decode(encoding, "replace").lstrip("\ufeff \t\r\n")

    def text(self, newline: str | None) -> IO[str]:
        encoding, _ = self.encoding
        self.file.seek(0)
        text = io.TextIOWrapper(self.file, encoding, newline=newline)
        self.cleanup.callback(text.detach)
        return text

    def _head(self, size: int) -> bytes:
        self.file.seek(0)
        head = self.file.read(size)
        self.file.seek(0)
        return head
