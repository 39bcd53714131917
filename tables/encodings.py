"""Detects the encoding of a text file."""

import codecs
import re
from typing import IO

import charset_normalizer

from orderpoint.messages.message import say
from orderpoint.tables.refusals import FileRefusedError, unreadable, unsupported

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN_CODE_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gb18030"]
_BLOCK = 1 << 20


def detect_encoding(file: IO[bytes], requested: str | None) -> tuple[str, bool]:
    """Return an encoding in which the whole file can be decoded, and whether that encoding is a guess.

    `requested` is the encoding that the sender named, if any. Raises FileRefusedError if the file is not text, or has a
    byte that is not valid in its encoding.
    """
    file.seek(0)
    head = file.read(4096)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    encoding = requested or marked or _utf16_without_mark(head)
    if not encoding and len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > 2 + len(head) // 50:
        raise unsupported(say("file_is_binary"))
    if not encoding and _is_ascii(file):
        return "utf-8", False
    failure = _first_undecodable(file, encoding or "utf-8")
    if failure is None:
        return encoding or "utf-8", False
    if encoding:
        raise _not_valid(encoding, *failure)

    sample = _lines_beyond_ascii(file)
    if _is_damaged_utf8(sample):
        raise _not_valid("utf-8", *failure)
    guess = _guess_code_page(sample)
    if failure := _first_undecodable(file, guess):
        raise _not_valid(say("utf8_or_guessed_encoding", guess=guess), *failure)
    return guess, True


def _not_valid(encoding: str, line: int, byte: bytes) -> FileRefusedError:
    return unreadable(say("byte_not_in_encoding", line=line, encoding=encoding, byte=byte.hex()))


def _utf16_without_mark(head: bytes) -> str | None:
    """Recognise UTF-16 with no byte order mark by its zero bytes, which in ASCII text are every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_ascii(file: IO[bytes]) -> bool:
    """Return whether the whole file is ASCII. This is many times quicker than decoding it."""
    file.seek(0)
    return all(map(bytes.isascii, iter(lambda: file.read(_BLOCK), b"")))


def _first_undecodable(file: IO[bytes], encoding: str) -> tuple[int, bytes] | None:
    """Return the line number and the value of the first byte that cannot be decoded, or None if all can."""
    file.seek(0)
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        while block := file.read(_BLOCK):
            line += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object.count(b"\n", 0, error.start), error.object[error.start : error.start + 1]
    except UnicodeError:
        return line, block[:1]
    return None


def _lines_beyond_ascii(file: IO[bytes]) -> bytes:
    """Return a sample of the lines that are not ASCII, which are the only ones that reveal the encoding."""
    file.seek(0)
    sample = bytearray()
    while len(sample) < 65536 and (block := file.read(_BLOCK) + file.readline(_BLOCK)):
        if not block.isascii():
            sample += b"\n".join([line for line in block.splitlines() if not line.isascii()][:1000]) + b"\n"
    return bytes(sample)


def _is_damaged_utf8(sample: bytes) -> bool:
    """Return whether the sample is UTF-8 with a few bad bytes, rather than text in another encoding.

    Many characters of East Asian code pages are valid UTF-8 by chance, but a whole line seldom is.
    """
    text = sample.decode(errors="replace")
    valid_lines = ["\ufffd" not in line for line in text.split("\n") if line]
    valid_characters = len(re.findall(r"[^\x00-\x7f\ufffd]", text))
    return 2 * sum(valid_lines) >= len(valid_lines) or valid_characters > 2 * text.count("\ufffd")


def _guess_code_page(sample: bytes) -> str:
    # The detector is unreliable on a few accents, so Western European wins unless it reads as nonsense.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f\s]{3}|[A-Za-z][¹³¾¿œŸ£¥][a-zó]|[£¯Œ][a-zó]|\ufffd", western):
        return "cp1252"
    # Numbers and ASCII words would only mislead the detector, so they are removed. Latin text has few accented letters
    # in a row, so long runs of them rule out the Latin code pages.
    words = b" ".join(word for word in re.split(rb"[\x00-\x2f;]+", sample) if not word.isascii())
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", words)]
    pages = _OTHER_CODE_PAGES if sum(runs) >= 2 * len(runs) else _LATIN_CODE_PAGES + _OTHER_CODE_PAGES
    best = charset_normalizer.from_bytes(words, cp_isolation=pages, threshold=1.0).best()
    return best.encoding if best else "cp1252"
