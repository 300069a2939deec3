"""Guess the legacy code page of text that is mostly names."""

from __future__ import annotations

import re

import numpy as np

_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("mac_roman", "cp850", "koi8_r", "cp932", "gb18030", "euc_kr", "big5", "euc_jp"),
]
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
# Signs of the wrong code page: a symbol or capital inside a word, a run of accents, mixed scripts.
_GARBLED = re.compile(
    r"\ufffd|[A-Za-z][ƒ†‡ˆ‰‹›˜¡¢£¤¥¦§¨©ª«¬¯±³¸¹¼½¾¿×÷•][^\W\d]"
    r"|[\x80-\u024f\u2010-\u2122]{4}|^[\x80-\u024f]{2,3}$|^Ð$|^ƒ[a-z]|[a-z]¿$"
    r"|[가-힣][一-鿿]|[一-鿿][가-힣]|[가-힣]{7}|[｡-ﾟ]{2}|[A-Za-z][Ͱ-ۿ一-鿿가-힣｡-ﾟ]"
)
_KANA = re.compile("[ぁ-ヶ]{2}")
_ENOUGH_BYTES = 1000
_BYTE_PAIRS = re.compile(rb"(?:[\x81-\xfe][\x40-\x7e\x80-\xfe])+")


def guess_code_page(sample: bytes) -> str:
    """
    >>> guess_code_page("José".encode("cp1252")), guess_code_page("Wałęsa".encode("cp1250"))
    ('cp1252', 'cp1250')
    """
    words = _FOREIGN_WORD.findall(sample)[:500]

    def garbled(code_page: str) -> int:
        return sum(_is_garbled(word.decode(code_page, "replace")) for word in words)

    if _is_big5(sample):
        return "cp950"
    # Its no-break space is a capital elsewhere, and no language has only that one.
    is_mac = re.search(rb"[a-z0-9.]\xca|\xca[A-Z][a-z]|\r[^\n]", sample)
    if is_mac and set(re.findall(rb"[\x80-\xff]", sample)) == {b"\xca"}:
        return "mac_roman"
    # The detector is made for prose, and goes astray on the commonest case: a few Western names.
    if garbled("cp1252") * 10 <= len(words):
        return "cp1252"
    if (
        _KANA.search(japanese := sample.decode("cp932", "replace"))
        and "\ufffd" not in japanese[:-1]
    ):
        return "cp932"
    from charset_normalizer import from_bytes

    text = b" ".join(words) + b" "
    found = from_bytes(
        text * (1 + _ENOUGH_BYTES // len(text)), cp_isolation=_CODE_PAGES, threshold=0.5
    )
    # Chinese also decodes as Japanese, but then without the kana that Japanese would have.
    ranked = [m.encoding for m in found if m.encoding != "euc_jp" or _KANA.search(str(m))]
    # Of the Latin code pages, which it barely tells apart, the most used come first.
    latin = [page for page in ("cp1252", "cp1250", "mac_roman") if page in ranked]
    mostly_ascii = sum(byte < 128 for byte in text) > 0.6 * len(text)
    best = min(
        [*latin * mostly_ascii, *ranked, "cp1252", *["mac_roman"] * mostly_ascii], key=garbled
    )
    return "cp949" if best == "euc_kr" else best


def _is_garbled(word: str) -> bool:
    """An accented capital, here "É", stands neither inside a word nor beside its first letter."""
    shape = "".join("a" if c.islower() else "AÉ"[c > "z"] if c.isupper() else "." for c in word)
    return bool(re.search("aÉ|(AÉ|ÉA)a", shape) or _GARBLED.search(word))


def _is_big5(sample: bytes) -> bool:
    """Its common characters start with A4 to C6 and, unlike its rivals', often end in ASCII."""
    runs = _BYTE_PAIRS.findall(sample)[:500]
    pairs = np.frombuffer(b"".join(runs), dtype=np.uint8).reshape(-1, 2)
    if len(pairs) < max(4, 1.5 * len(runs)) or "\ufffd" in sample.decode("cp950", "replace")[:-1]:
        return False
    common = (pairs[:, 0] >= 0xA1) & (pairs[:, 0] <= 0xC6)
    return bool(common.mean() >= 0.8 and (pairs[:, 1] < 0x7F).mean() >= 0.1)
