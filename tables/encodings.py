"""From bytes to text: which encoding a file has."""

import codecs
import re
from typing import IO

import charset_normalizer

from orderpoint.tables.refusals import FileRefusedError, unreadable, unsupported

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LATIN_PAGES = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "cp950", "gb18030"]
_BLOCK = 1 << 20


def detect_encoding(file: IO[bytes], requested: str | None) -> tuple[str, bool]:
    """An encoding in which the whole file can be read, and whether it is a guess."""
    file.seek(0)
    head = file.read(4096)
    marked = next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)
    encoding = requested or marked or _wide_without_mark(head)
    if not encoding and len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", head)) > 2 + len(head) // 50:
        raise unsupported("not text")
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
    guess = _code_page(sample)
    if failure := _first_undecodable(file, guess):
        raise _not_valid(f"utf-8 or {guess}", *failure)
    return guess, True


def _not_valid(encoding: str, line: int, culprit: bytes) -> FileRefusedError:
    return unreadable(
        f"Line {line} has a byte that is not valid in the encoding {encoding}: 0x{culprit.hex()}. "
        "Save the file as UTF-8, or name its encoding, as in encoding=cp1252."
    )


def _wide_without_mark(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_ascii(file: IO[bytes]) -> bool:
    """Many times quicker than decoding."""
    file.seek(0)
    return all(map(bytes.isascii, iter(lambda: file.read(_BLOCK), b"")))


def _first_undecodable(file: IO[bytes], encoding: str) -> tuple[int, bytes] | None:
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
    file.seek(0)
    sample = bytearray()
    while len(sample) < 65536 and (block := file.read(_BLOCK) + file.readline(_BLOCK)):
        if not block.isascii():
            sample += b"\n".join([line for line in block.splitlines() if not line.isascii()][:1000]) + b"\n"
    return bytes(sample)


def _is_damaged_utf8(sample: bytes) -> bool:
    """East Asian code pages pass for UTF-8 in many characters by chance, but seldom in a whole line."""
    text = sample.decode(errors="replace")
    sound_lines = ["\ufffd" not in line for line in text.split("\n") if line]
    sound_characters = len(re.findall(r"[^\x00-\x7f\ufffd]", text))
    return 2 * sum(sound_lines) >= len(sound_lines) or sound_characters > 2 * text.count("\ufffd")


def _code_page(sample: bytes) -> str:
    # The detector is unreliable on a few accents, so Western European wins unless it reads as nonsense.
    western = sample.decode("cp1252", "replace")
    if not re.search(r"[^\x00-\x7f\s]{3}|[A-Za-z][¹³¾¿œŸ£¥][a-zó]|[£¯Œ][a-zó]|\ufffd", western):
        return "cp1252"
    # Figures and English words would only distract it. And Latin text has few accented letters in a row.
    words = b" ".join(word for word in re.split(rb"[\x00-\x2f;]+", sample) if not word.isascii())
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", words)]
    pages = _OTHER_PAGES if sum(runs) >= 2 * len(runs) else _LATIN_PAGES + _OTHER_PAGES
    best = charset_normalizer.from_bytes(words, cp_isolation=pages, threshold=1.0).best()
    return best.encoding if best else "cp1252"
