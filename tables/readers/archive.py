"""ZIP archives, and the XML in them, read within bounds."""

import lzma
import struct
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import IO
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from orderpoint.tables.refusals import too_large, unreadable

SIGNATURE = b"PK\x03\x04"
# Small, so that elements are gone before the garbage collector looks at them: 128 KiB is four times slower.
_BLOCK = 1 << 13
_LARGEST_ELEMENT = 1 << 24
_DEEPEST = 100
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_CONTENT_DAMAGE = (ParseError, LookupError, ValueError, OverflowError, struct.error)


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (*_ZIP_DAMAGE, *_CONTENT_DAMAGE) as error:
        cause = str(error)[:200]
        raise unreadable(f"The workbook or archive is damaged or cut short ({cause}). Save it again.") from None


class Archive:
    def __init__(self, file: IO[bytes], max_bytes: int) -> None:
        with refusing_damage():
            self._zip = zipfile.ZipFile(file)
        members = [member for member in self._zip.infolist() if member.filename[-1:] not in ("", "/")]
        # zipfile reads no more of a member than it declares.
        if sum(member.file_size for member in members) > max_bytes:
            raise too_large(f"{max_bytes:,} bytes once unpacked")
        if any(member.flag_bits & 1 for member in members):
            raise unreadable("The archive has a password. Save it without one.")
        self._members = {_key(member.filename): member for member in members}
        self.names = [member.filename for member in members]

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(self._members[_key(name)])

    def xml(self, name: str) -> Element:
        """A small member, whole."""
        if self._members[_key(name)].file_size > 2 * _LARGEST_ELEMENT:
            raise too_large(f"{2 * _LARGEST_ELEMENT:,} bytes in {name}")
        parser = XMLParser()
        parser.feed(_without_doctype(self._zip.read(self._members[_key(name)])))
        root: Element = parser.close()
        return root

    def xml_in_parts(self, name: str, whole: Collection[str]) -> Iterator[Element]:
        """The document again and again, each time with only what was parsed since the last.

        An element with one of the local names in `whole` is in exactly one of them, complete. The tree is built
        in C, which is twice as quick as taking the parser's events in Python.
        """
        builder = TreeBuilder()
        holder = builder.start("holder", {})
        parser = XMLParser(target=builder)
        unfinished, unfinished_bytes = None, 0
        with self.open(name) as member:
            block = _without_doctype(member.read(_BLOCK))
            while block:
                parser.feed(block)
                *ancestors, last = _last_path(holder, whole)
                unfinished_bytes = unfinished_bytes + len(block) if last is unfinished else 0
                if unfinished_bytes > _LARGEST_ELEMENT:
                    raise too_large(f"{_LARGEST_ELEMENT:,} bytes in one row")
                unfinished, block = last, member.read(_BLOCK)
                if block and len(ancestors) > 1:
                    del ancestors[-1][-1]
                    yield holder[0]
                    for parent, child in zip(ancestors, [*ancestors[1:], last], strict=True):
                        parent[:] = [child]
        parser.close()
        yield holder[0]


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()


def _without_doctype(xml: bytes) -> bytes:
    """No workbook has one, and its entities could stand for any amount of text."""
    if b"<!DOCTYPE" in xml[:_BLOCK]:
        raise ValueError("it has a document type declaration")
    return xml


def _last_path(element: Element, whole: Collection[str]) -> list[Element]:
    """The elements that the parser may still be inside."""
    path = [element]
    while len(path[-1]) and local_name(path[-1]) not in whole:
        path.append(path[-1][-1])
        if len(path) > _DEEPEST:
            raise ValueError("it is nested too deeply")
    return path
