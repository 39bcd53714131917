"""Users' text, made safe to store and send."""


def printable(text: str) -> str:
    """Text that can be written as UTF-8: JSON can carry half of a surrogate pair, which cannot."""
    return text if text.isascii() else text.encode(errors="replace").decode()
