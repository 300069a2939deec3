"""Walk through an XML file safely, one element at a time."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from wsbmf_core.building.record import Reading
from wsbmf_core.reading.text.decoding import decode

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w.-]+)")


def finished_elements(data: bytes, reading: Reading) -> Iterator[Element]:
    """Each element once it is complete, with the namespace taken off its tag."""
    text = _decode(data, reading)
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
    try:
        for _, element in iterparse(io.StringIO(text.lstrip())):
            element.tag = element.tag.rpartition("}")[2]
            yield element
    except DefusedXmlException:
        raise reading.error(
            "the file defines XML entities, which can expand without limit and are refused. "
            "Remove its <!DOCTYPE> section, or export it again."
        ) from None
    except ParseError as error:
        cause = str(error).partition(": line")[0]
        raise reading.error(
            f"the XML is damaged ({cause}). Mend it there, or export it again.",
            error.position[0] + blank_lines,
        ) from None


def required(element: Element, attribute: str, reading: Reading) -> str:
    if (value := element.get(attribute)) is None:
        raise reading.error(f"a <{element.tag}> has no {attribute}. Add it, or export it again.")
    return value


def _decode(data: bytes, reading: Reading) -> str:
    declared = _DECLARED.match(data)
    if declared and not reading.options.encoding and not declared[1].lower().startswith(b"utf"):
        options = replace(reading.options, encoding=declared[1].decode())
        return decode(data, replace(reading, options=options))
    return decode(data, reading)
