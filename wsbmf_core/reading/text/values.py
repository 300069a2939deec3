"""What cells mean: numbers however they are written, marks such as x or no, and unknowns."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wsbmf_core.building.from_links import MEANINGS, as_number, chosen_meanings
from wsbmf_core.building.hints import hint
from wsbmf_core.building.record import Reading
from wsbmf_core.reading.text.grid import matches
from wsbmf_core.wording import quoted, some_of

_YES = "x y yes t true yea aye present ✓ ✔ ✅ × • ● * + ja oui sí si wahr vrai verdadero"
_NO = "n no f false nay - – — . nein non falsch faux falso"
_MARKS = {
    **dict.fromkeys(_YES.split(), 1.0),
    **dict.fromkeys(_NO.split(), 0.0),
    **dict.fromkeys(("na", "n/a", "#n/a", "n.a.", "nan", "<na>", "?", "null"), np.nan),
}
# These stand where a number should, but only the file's owner knows what they mean.
_UNCLEAR = r"(?i)^(nd|none|absent|missing|unknown|[-+]?inf(inity)?|#[a-z/0]+[!?])$"
_MOST_CHOICES, _MOST_CODES = 30, 8
_NUMBER = r"[-+−－.,．]*\p{Nd}[-+\p{Nd}\p{Zs}.,．'’eE]*"
_CURRENCY = r"(?:US|R|C|A|NZ|HK)?\p{Sc}|(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|kr\.?|zł|Kč)"
# A code in letters must stand apart from the number, or names such as CAD12 would be amounts.
_AMOUNT = (
    rf"[-−]?(?:US|R|C|A|NZ|HK)?\p{{Sc}}{_NUMBER}|[-−]?(?:{_CURRENCY})\p{{Zs}}{_NUMBER}"
    rf"|{_NUMBER}(?:\p{{Sc}}|\p{{Zs}}(?:{_CURRENCY}))"
)
# A spreadsheet's accounting format writes a negative amount in brackets, and 0 as a dash.
_SIGN = rf"(?:{_CURRENCY})\p{{Zs}}*"
_ACCOUNTED = rf"\((?:{_AMOUNT})\)|{_SIGN}\({_NUMBER}\)|{_SIGN}-|-\p{{Zs}}+{_SIGN}"
_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_GROUPED = r"^[-+]?[1-9]\d{0,2}([%s '’]\d{3})+(%s\d+)?$"
_THOUSANDS = r"^[^\d.,]*[1-9]\d{0,2}((\.\d{3})+|(,\d{3})+)[^\d]*$"


@dataclass(frozen=True)
class Values:
    """For each distinct text of a grid, what it would mean as a weight.

    Attributes:
        weights: Its weight. NaN is unknown, or has no meaning.
        is_number: It is written as a number.
        is_amount: That number has a currency, as ``$2500`` and ``12,50 €`` do.
        is_clear: It is a number, a mark or blank.
        is_value: It is clear, or at least is not a name: ``none``, say.
    """

    texts: np.ndarray
    weights: np.ndarray
    is_number: np.ndarray
    is_amount: np.ndarray
    is_clear: np.ndarray
    is_value: np.ndarray
    decimal: str


def interpret(texts: np.ndarray, reading: Reading) -> Values:
    """Give every text its meaning. The first is the blank, which counts as 0 for now."""
    strings = pa.array(texts, pa.string())
    weights, is_amount, decimal = _numbers(strings, reading)
    is_number = np.isfinite(weights)
    is_clear = is_number.copy()
    lower = pc.utf8_lower(strings)
    marks = {"": 0.0, **_MARKS}
    if reading.options.signed and lower.index("+").as_py() >= 0:
        marks |= dict.fromkeys("-–−", -1.0)
    # Alone, these are remarks.
    for yes, no in (("checked", "unchecked"), ("selected", "not selected")):
        if lower.index(no).as_py() >= 0:
            marks |= {yes: 1.0, no: 0.0}
    for index in np.flatnonzero(pc.is_in(lower, pa.array(list(marks)))):
        weights[index], is_clear[index] = marks[lower[index].as_py()], True
    as_written = weights.copy()
    for word, meaning in chosen_meanings(reading):
        named = pc.equal(lower, word.strip().lower()).to_numpy(zero_copy_only=False)
        named = named | (is_number & (as_written == as_number(word)))
        weights[named], is_clear[named] = meaning, True
    is_value = is_clear | matches(strings, _UNCLEAR)
    return Values(texts, weights, is_number, is_amount & is_number, is_clear, is_value, decimal)


def with_percentages(values: Values, codes: np.ndarray, reading: Reading) -> Values:
    """`values`, in which 52.5% is the number 52.5, if the cells `codes` hold no other but 0.

    A percentage is no number until its cells are known to be weights, since a discount is none.
    """
    used = np.flatnonzero(np.bincount(codes.ravel(), minlength=1))
    unclear = used[~values.is_clear[used]]
    if not len(unclear) or (values.weights[used[values.is_number[used]]] > 0).any():
        return values
    texts = pa.array(values.texts[unclear], pa.string())
    numbers, _, decimal = _numbers(pc.utf8_rtrim(texts, "% \xa0\u202f"), reading)
    is_percentage = np.isfinite(numbers)
    if not is_percentage.any():
        return values
    weights, found = values.weights.copy(), np.zeros(len(values.texts), dtype=bool)
    weights[unclear[is_percentage]], found[unclear[is_percentage]] = numbers[is_percentage], True
    return replace(
        values,
        weights=weights,
        is_number=values.is_number | found,
        is_clear=values.is_clear | found,
        is_value=values.is_value | found,
        decimal=decimal,
    )


def weights_of(
    codes: np.ndarray, lines: np.ndarray, values: Values, reading: Reading
) -> np.ndarray:
    """The weight of every text, once the cells `codes` (a row for each line) are found sound."""
    used = np.zeros(len(values.texts), dtype=bool)
    used[codes] = True
    for option in MEANINGS:
        reading.settle(option, ())
    _note_decimal(used, values, reading)
    _note_currencies(values.texts[used & values.is_amount], reading)
    if (unclear := used & ~values.is_clear).any():
        first = np.unravel_index(np.argmax(unclear[codes]), codes.shape)
        problem = _unclear(values.texts[codes[first]], unclear, values, reading)
        raise reading.error(problem, lines[first[0]])
    _note_marks(used, values, reading)
    return values.weights.copy()


def settle_blanks(n_blank: int, guess: str, why: str, reading: Reading) -> float:
    """The weight of a blank cell."""
    blank = reading.settle("blank", guess)
    meaning = {"unknown": "unknown", "zero": "no link", "one": "a link"}
    other = "unknown" if blank == "zero" else "zero"
    reading.note(
        f"Blank cells ({n_blank:,}) mean {meaning[blank]}"
        + ("." if reading.options.blank else f", as {why}."),
        "blank",
        f"If they mean {meaning[other]}, use {hint('blank', other)}.",
    )
    return {"unknown": np.nan, "zero": 0.0, "one": 1.0}[blank]


def _numbers(strings: pa.Array, reading: Reading) -> tuple[np.ndarray, np.ndarray, str]:
    """The value of each text or NaN, which of them have a currency, and the decimal mark."""
    weights, is_amount = np.full(len(strings), np.nan), np.zeros(len(strings), dtype=bool)
    numeric = np.flatnonzero(matches(strings, f"^({_NUMBER}|{_AMOUNT}|{_ACCOUNTED})$"))
    written = strings.take(numeric)
    is_amount[numeric] = matches(written, _CURRENCY)
    if is_amount.any():
        written = pc.replace_substring_regex(written, rf"\p{{Zs}}*({_CURRENCY})\p{{Zs}}*", "")
        written = pc.replace_substring_regex(written, r"^\((.*)\)$", r"-\1")
        written = pc.replace_substring_regex(written, "^-$", "0")
    if matches(written, r"[^\x00-\x7f]").any():
        plain = (unicodedata.normalize("NFKC", text) for text in written.to_pylist())
        written = pa.array((text.replace("−", "-") for text in plain), pa.string())
    if is_amount.any() and not reading.options.decimal:
        # Money has two decimals at most, so 1.200 € and $1,200 are both twelve hundred.
        is_whole = is_amount[numeric] & matches(written, _THOUSANDS)
        written = pc.if_else(is_whole, pc.replace_substring_regex(written, "[.,]", ""), written)
    decimal = reading.options.decimal or _guess_decimal(written, reading)
    thousands = "." if decimal == "," else ","
    if (grouped := matches(written, _GROUPED % (thousands, f"[{decimal}]"))).any():
        joined = pc.replace_substring_regex(written, f"[{thousands} '’]", "")
        written = pc.if_else(grouped, joined, written)
    if decimal == ",":
        written = pc.replace_substring(written, ",", ".")
    sound = matches(written, _PLAIN)
    weights[numeric[sound]] = pc.cast(written.filter(sound), pa.float64()).to_numpy()
    weights[np.isinf(weights)] = np.nan
    return weights, is_amount, decimal


def _guess_decimal(written: pa.Array, reading: Reading) -> str:
    with_comma = written.filter(matches(written, r",\d+([eE][-+]?\d+)?$"))
    if not len(with_comma):
        return "."
    if not matches(with_comma, _GROUPED % (",", "[.]")).all():
        return ","
    # All are like 1,234. Those who write decimal commas separate their cells with semicolons.
    has_points = matches(written, r"\.\d+$").any()
    return "," if reading.settled.get("delimiter") == ";" and not has_points else "."


def _note_decimal(used: np.ndarray, values: Values, reading: Reading) -> None:
    codes = np.flatnonzero(used & values.is_number)
    written = pa.array(values.texts[codes], pa.string())
    is_whole = values.is_amount[codes] & matches(written, _THOUSANDS)
    if is_whole.any() and not reading.options.decimal:
        code = codes[np.argmax(is_whole)]
        text, mark = values.texts[code], "," if "," in values.texts[code] else "."
        reading.settle("decimal", "." if mark == "," else ",")
        reading.note(
            f"Amounts like {quoted(text)} were read as thousands: {values.weights[code]:.12g}.",
            "decimal",
            f"If that is wrong, use {hint('decimal', mark)}.",
        )
        return
    in_doubt = matches(written, ",")
    if values.decimal == "," or reading.settled.get("delimiter") == ";":
        in_doubt = in_doubt | matches(written, _GROUPED % (".", ","))
    if in_doubt.any() or reading.options.decimal:
        reading.settle("decimal", values.decimal)
    if in_doubt.any():
        code = codes[np.argmax(in_doubt)]
        reading.note(
            f"Numbers like {quoted(values.texts[code])} were read as {values.weights[code]:.12g}.",
            "decimal",
            f"If that is wrong, use {hint('decimal', '.' if values.decimal == ',' else ',')}.",
        )


def _note_currencies(amounts: np.ndarray, reading: Reading) -> None:
    found = pc.extract_regex(pa.array(amounts, pa.string()), f"(?P<currency>{_CURRENCY})")
    if len(currencies := found.field("currency").unique().to_pylist()) > 1:
        text = f"Amounts in {some_of(currencies)} were taken at face value, and not converted."
        reading.warn(text, "weight")


def _note_marks(used: np.ndarray, values: Values, reading: Reading) -> None:
    marks = np.flatnonzero(used & ~values.is_number)
    marks = marks[marks > 0]
    weights = values.weights[marks]
    for option, meaning, found in (
        ("link", "a link", marks[weights == 1]),
        ("no_link", "no link", marks[weights == 0]),
        ("unknown", "unknown", marks[np.isnan(weights)]),
    ):
        if found.size:
            others = " or ".join(hint(other) for other in MEANINGS if other != option)
            reading.note(
                f"Cells with {some_of([quoted(text) for text in values.texts[found]])} "
                f"mean {meaning}.",
                option,
                f"If not, list them in {others}.",
            )


def _unclear(text: str, unclear: np.ndarray, values: Values, reading: Reading) -> str:
    in_table = "cells" in reading.settled
    others = [quoted(other) for other in values.texts[unclear][:100] if other != text]
    also = f" (nor {'is' if len(others) == 1 else 'are'} {some_of(others, 3)})" if others else ""

    def meaning(option: str) -> str:
        listed = [*(getattr(reading.options, option) or ()), *values.texts[unclear][:_MOST_CHOICES]]
        return hint(option, listed if len(listed) > 1 else text)

    unweighted = ""
    if reading.settled.get("weight"):
        unweighted = f" If the column holds no weights, use {hint('weight', False)}."
    if in_table and len(others) >= _MOST_CODES:
        if unweighted:
            return f"{quoted(text)} is not a number{also}.{unweighted}"
        return (
            f"{quoted(text)} is not a number{also}, so more than the table seems to be here. "
            f"Choose its range with {hint('cells')}, or check the {hint('layout')}."
            + f" If they all mean unknown, use {meaning('unknown')}."
            * (len(others) < _MOST_CHOICES)
        )
    return (
        f"{quoted(text)} is not a number{also}. If that means unknown, use {meaning('unknown')}; "
        f"if a link, {meaning('link')}; if no link, {meaning('no_link')}."
        + (f" If it is not data, choose the range with {hint('cells')}." if in_table else "")
        + unweighted
    )
