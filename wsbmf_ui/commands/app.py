"""``wsbmf app``: start the app from any directory."""

from __future__ import annotations

import argparse
import tomllib
from pathlib import Path

from wsbmf_core.errors import InputError
from wsbmf_ui.commands.opening import open_files
from wsbmf_ui.commands.read_flags import add_read_flags

# app.py and pages/ are inside the package once installed, and beside it in a clone.
_PACKAGE = Path(__file__).parent.parent
SITE = _PACKAGE / "site" if (_PACKAGE / "site").is_dir() else _PACKAGE.parent


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, metavar="N", help="8501, or the next free one, if left out")
    add(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="the address to listen on; there is no login",
    )
    add("--headless", action="store_true", help="do not open a browser")
    add_read_flags(parser, required=False)


def run(args: argparse.Namespace) -> None:
    if args.port is not None and not 0 < args.port < 65536:
        raise InputError(f"--port must be from 1 to 65535, not {args.port}.")
    project = open_files(args) if args.files else None

    # Imported late, so that the other commands start without Streamlit.
    from streamlit.web import bootstrap

    from wsbmf_ui import shell
    from wsbmf_ui.state import jobs

    shell.opening_project = project
    options = _flattened(tomllib.loads((SITE / ".streamlit/config.toml").read_text("utf-8")))
    options |= {
        "server.address": args.host,
        "server.port": args.port,
        "server.headless": args.headless or None,
    }
    bootstrap.load_config_options(options)
    bootstrap.run(str(SITE / "app.py"), False, [], options)
    jobs.cancel_all()


def _flattened(table: dict[str, object], prefix: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, value in table.items():
        nested = isinstance(value, dict) and _flattened(value, f"{prefix}{name}.")
        flat |= nested or {prefix + name: value}
    return flat
