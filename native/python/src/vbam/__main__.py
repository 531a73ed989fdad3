"""The command line, with this interpreter for `--target model.py`."""

import os
import sys

from ._errors import JavaNotFoundError
from ._java import command


def main() -> None:
    """Replace this process by vbam's command line."""
    columns = os.get_terminal_size(2).columns if os.isatty(2) else 0
    try:
        words = command("org.vbam.cli.Main", "-Xss256m", f"-Dvbam.columns={columns}")
    except JavaNotFoundError as error:
        sys.exit(f"vbam: {error}")
    os.execve(words[0], [*words, *sys.argv[1:]], {"VBAM_PYTHON": sys.executable, **os.environ})


if __name__ == "__main__":
    main()
