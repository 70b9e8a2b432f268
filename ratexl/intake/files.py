"""Read a file's bytes within a limit, and decode them in a fixed order."""

import codecs
from pathlib import Path

from ratexl.errors import refusal

# UTF-32's mark starts with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, name: str, megabytes: int, mend: str = "") -> bytes:
    """A file's content. Raises CaseError if it cannot be read, or is over `megabytes`."""
    limit = megabytes * 10**6
    try:
        if path.is_dir():
            raise refusal(name, "this is a folder, not a file.", "Name a file in it.")
        data = b""
        if path.stat().st_size <= limit:
            with path.open("rb") as file:
                # A pipe or a device states no size, and may never end.
                data = file.read() if path.is_file() else file.read(limit + 1)
        if max(len(data), path.stat().st_size) > limit:
            raise refusal(name, f"the file is larger than the limit of {megabytes} MB.", mend)
    except OSError as error:
        raise refusal(
            name, f"cannot be read: {error.strerror}.", "Check the path and your rights to it."
        ) from None
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text and its encoding: a byte-order mark, else UTF-16, UTF-8 or cp1252."""
    tries = [encoding] if encoding else _likely_encodings(data)
    for codec in tries:
        try:
            text = data.decode(codec)
        except (ValueError, LookupError):
            continue
        if "\0" not in text:
            return text.removeprefix("\ufeff").removesuffix("\x1a"), codec
    raise refusal(
        name,
        f"this is not text in {' or '.join(tries)}.",
        "Save it as UTF-8. For a table, `encoding: cp1250` or the like names another encoding.",
    )


def _likely_encodings(data: bytes) -> list[str]:
    for mark, codec in MARKS:
        if data.startswith(mark):
            return [codec]
    head = data[:200]
    if head.count(0) <= len(head) / 4:
        return ["utf-8", "cp1252"]
    # In UTF-16, every other byte of Latin text is 0.
    zeros_come_second = head[1::2].count(0) > head[::2].count(0)
    return ["utf-16-le" if zeros_come_second else "utf-16-be"]
