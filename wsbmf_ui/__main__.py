"""``python -m wsbmf_ui`` is the `wsbmf` command."""

import sys

from wsbmf_ui.cli import main

if __name__ == "__main__":
    sys.exit(main())
