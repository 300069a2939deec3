"""From bytes in any encoding to text with plain line ends."""

from __future__ import annotations

import codecs
import re

from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.text.code_pages import guess_code_page
from wsbmf_core.wording import quoted

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**16
_FOREIGN_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


def decode(data: bytes, reading: Reading) -> str:
    """Decode `data`, noting the encoding wherever it had to be guessed."""
    encoding = reading.settle("encoding", marked_encoding(data) or "utf-8")
    if data.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if reading.options.encoding or encoding != "utf-8":
            raise reading.error(
                f"this is not {encoding} text. Name the right one with {hint('encoding')}.",
                data.count(b"\n", 0, error.start) + 1,
            ) from None
        text = _decode_legacy(data, reading)
    except (LookupError, ValueError):
        raise reading.error(
            f"{quoted(encoding)} is not an encoding. Try {hint('encoding', 'cp1252')}."
        ) from None
    if "\r" in text:
        text = re.sub("\r\r?\n|\r", "\n", text) if "\r\r" in text else _plain_line_ends(text)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def marked_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark or the zero in every other byte shows it."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(1, min(len(data), 400) // 5) and min(even, odd) * 8 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode_legacy(data: bytes, reading: Reading) -> str:
    text = data.decode("utf-8", "surrogateescape")
    first = _ESCAPED_BYTE.search(text)
    start = text.rfind("\n", 0, first.start()) + 1 if first else 0
    around = text[max(0, start - _SAMPLE) : start + _SAMPLE]
    if _is_mostly_utf8(around):
        what = "UTF-8 with some Western European (cp1252) letters"
        text = _ESCAPED_BYTE.sub(lambda m: _western(bytes([ord(m[0]) - 0xDC00])), text)
    else:
        what = reading.settled["encoding"] = guess_code_page(
            around.encode("utf-8", "surrogateescape")
        )
        text = data.decode(what, "replace")
    example = _FOREIGN_WORD.search(text, start)
    reading.note(
        f"The text was read as {what}, which gives {quoted(example[0] if example else '')}.",
        "encoding",
        f"If that is garbled, use {hint('encoding')}.",
    )
    return text


def _western(data: bytes) -> str:
    return data.decode("cp1252", "replace")


def _is_mostly_utf8(text: str) -> bool:
    stray = len(_ESCAPED_BYTE.findall(text))
    return len(re.findall(r"[^\x00-\x7f]", text)) - stray >= stray
