"""``wsbmf app``: start the app from any directory."""

from __future__ import annotations

import argparse
import os
import re
import tempfile
import tomllib
from pathlib import Path

from wsbmf_core.errors import InputError
from wsbmf_core.project.work import Project
from wsbmf_ui.commands.opening import is_project_file, open_files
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
    add("--base-path", metavar="PATH", help="serve under this path, as behind a proxy")
    saving = parser.add_mutually_exclusive_group().add_argument
    saving(
        "--work-dir",
        type=Path,
        metavar="DIR",
        help="where every edit is saved; $WSBMF_WORK_DIR, or your data folder, if left out",
    )
    saving("--no-autosave", action="store_true", help="keep the work in memory only")
    add_read_flags(parser, required=False)


def run(args: argparse.Namespace) -> None:
    if args.port is not None and not 0 < args.port < 65536:
        raise InputError(f"--port must be from 1 to 65535, not {args.port}.")
    if args.base_path and not re.fullmatch(r"/?([\w~-][\w.~-]*(/|$))*", args.base_path, re.ASCII):
        raise InputError(f"--base-path must be a path such as /wsbmf, not {args.base_path}.")
    project = _opening_project(args) if args.files else None
    work_folder = args.work_dir and _writable(args.work_dir)

    # Imported late, so that the other commands start without Streamlit.
    from streamlit.web import bootstrap

    from wsbmf_ui import shell
    from wsbmf_ui.commands.addresses import keep_lookups_local
    from wsbmf_ui.state import jobs

    shell.opening_project = project
    shell.work_folder = None if args.no_autosave else work_folder or shell.work_folder
    if shell.work_folder:
        print(f"Work is saved in {shell.work_folder}", flush=True)
    keep_lookups_local(args.host)
    options = _flattened(tomllib.loads((SITE / ".streamlit/config.toml").read_text("utf-8")))
    options |= {
        "server.address": args.host,
        "server.port": args.port,
        "server.headless": args.headless or None,
        "server.baseUrlPath": args.base_path and args.base_path.strip("/"),
    }
    bootstrap.load_config_options(options)
    bootstrap.run(str(SITE / "app.py"), False, [], options)
    jobs.cancel_all()


def _opening_project(args: argparse.Namespace) -> Project:
    """A network that has weights starts with them on. A project keeps its own setting."""
    project = open_files(args)
    if is_project_file(Path(args.files[0])):
        return project
    networks = project.series.networks.values() if project.series else [project.network]
    return project.with_settings(weighted=any(network.has_weights for network in networks))


def _writable(folder: Path) -> Path:
    try:
        folder = Path(os.path.expanduser(folder)).resolve()  # noqa: PTH111 (this one never raises)
        folder.mkdir(0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"--work-dir {folder}: cannot be written ({error.strerror}). "
            "Choose another folder, or pass --no-autosave."
        ) from None
    return folder


def _flattened(table: dict[str, object], prefix: str = "") -> dict[str, object]:
    flat: dict[str, object] = {}
    for name, value in table.items():
        nested = isinstance(value, dict) and _flattened(value, f"{prefix}{name}.")
        flat |= nested or {prefix + name: value}
    return flat
