"""Write a file whole or not at all."""

from __future__ import annotations

import os
import secrets
from pathlib import Path

from wsbmf_core.errors import InputError


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside `path`, then rename, so that a failure leaves an earlier file as it was."""
    target = Path(path).expanduser()
    try:
        if target.is_char_device() or target.is_fifo():
            target.write_bytes(data)
        else:
            replace_file(target.resolve(), data)
    except OSError as error:
        raise InputError(
            f"{target}: cannot be written ({error.strerror}). Check the folder and its permissions."
        ) from None


def replace_file(target: Path, data: bytes, *, private: bool = False) -> None:
    """The same for a plain file, raising OSError. Only its owner can ever read a `private` one."""
    mode = 0o600 if private else 0o666
    draft = target.with_name(f".wsbmf-{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            if target.is_file() and not private:
                draft.chmod(target.stat().st_mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
