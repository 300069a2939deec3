"""Keep users' text as text, in Markdown and in a terminal."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit turns links, emoji codes and arrows into something else even after they are unescaped.
_PATTERN_JOINTS = re.compile(r"(?<=[:@])(?=\S)|(?<=[<>~-])(?=[-=>])|(?<=www)(?=\.)")
_WORD_JOINER = "\u2060"


def markdown_text(text: str) -> str:
    r"""Escape `text` so that Markdown shows it as typed.

    >>> print(markdown_text("**x**"))
    \*\*x\*\*
    """
    joined = _PATTERN_JOINTS.sub(_WORD_JOINER, " ".join(text.splitlines()))
    return _PUNCTUATION.sub(r"\\\1", joined)


def terminal_text(text: str) -> str:
    """Blank out the control characters with which a name could steer a terminal."""
    return "".join(c if c.isprintable() else " " for c in text)
