"""Hand JavaScript modules to the browser as they are, with no build step.

Streamlit takes one script for a component, from which a relative import leads nowhere. So the
script carries each module's text, and gives each an address of its own once it has arrived.
"""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

_IMPORT = re.compile(r'^(import [^";]+ from )"(\.[^"]+)";$', re.MULTILINE)
_LOADER = """
const addresses = [];
for (const pieces of %s) {
  const text = pieces.map((piece) => (typeof piece === "number" ? addresses[piece] : piece));
  addresses.push(URL.createObjectURL(new Blob(text, { type: "text/javascript" })));
}
const mount = (await import(addresses.at(-1))).default;
export default function (component) {
  const close = mount(component);
  // Streamlit also closes a call that a rerun has overtaken, although the component stays.
  return () => setTimeout(() => component.parentElement.isConnected || close());
}
"""


def component(name: str, entry: Path, style: Path) -> Callable[..., Any]:
    """The component whose function is the default export of the module `entry`."""
    return st.components.v2.component(
        name, js=with_imports(entry), css=_read(style), isolate_styles=False
    )


@cache
def with_imports(entry: Path) -> str:
    """One module that stands for `entry` and all that it imports. They may not form a circle."""
    modules: dict[Path, list[str | int]] = {}

    def add(path: Path) -> int:
        if path not in modules:
            text, *rest = _IMPORT.split(_read(path))
            pieces: list[str | int] = [text]
            for statement, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
                pieces += [f'{statement}"', add((path.parent / name).resolve()), f'";{after}']
            modules[path] = [*pieces, f"//# sourceURL=wsbmf/{path.name}"]
        return list(modules).index(path)

    add(entry)
    return _LOADER % json.dumps(list(modules.values()), ensure_ascii=False)


@cache
def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
