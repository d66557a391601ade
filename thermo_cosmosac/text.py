"""Bytes to text, however an editor, a spreadsheet or an operating system saved them."""

import codecs
from pathlib import Path

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.errors import FileFormatError

MAX_FILE_BYTES = 100_000_000
"""Larger files are refused unread. A surface of 50,000 segments takes about 6 MB."""

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What each byte that is not valid UTF-8 means in Windows-1252.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


def check_size(size: int, source: str, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse `size` bytes of `source` if they are over the limit."""
    if size > limit:
        raise FileFormatError(
            f"{source} is too large: {size / 1e6:,.0f} MB, where the limit is "
            f"{limit / 1e6:,.0f} MB. Check that it is the file you meant, or split it."
        )


def read_bytes(path: StrPath, limit: int = MAX_FILE_BYTES) -> bytes:
    """Read a file of at most `limit` bytes."""
    file = Path(path)
    size = file.stat().st_size
    check_size(size, str(path), limit)
    with file.open("rb") as stream:
        data = stream.read(size or limit + 1)  # A pipe reports no size.
    check_size(len(data), str(path), limit)
    return data


def read_text(path: StrPath) -> str:
    """Read a text file, with every line ending turned into a line feed.

    UTF-8, UTF-16 and UTF-32 are recognised. Any other byte is read as Windows-1252, which
    includes Latin-1.

    Raises
    ------
    FileFormatError
        If the file is binary or over `MAX_FILE_BYTES`.
    """
    return decode(read_bytes(path), str(path))


def decode(data: bytes, source: str) -> str:
    """Decode the content of the file `source` as `read_text` does."""
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise FileFormatError(f"{source} is a binary file. Export it as text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None
