"""The form that turns an upload or pasted cells into a network, showing every guess."""

from wsbmf_ui.importing.draft import Draft
from wsbmf_ui.importing.form import preview
from wsbmf_ui.importing.sources import paste_source, upload_source

__all__ = ["Draft", "paste_source", "preview", "upload_source"]
