"""The dotwork command. It is the library's own command line, with Python's services."""

from __future__ import annotations

import glob
import os
import signal
import sys
import warnings
from ctypes import c_char_p

from ._library import library, to_bytes
from ._services import Services


def expand_wildcards(words: list[str]) -> list[str]:
    """As a shell would, which those of Windows do not. A flag's value is left for the library."""
    expanded = []
    for before, word in zip(["", *words], words):
        is_value = before.startswith("--") and "=" not in before
        has_wildcard = "*" in word or "?" in word
        matches = glob.glob(word.replace("[", "[[]")) if has_wildcard and not is_value else []
        expanded += sorted(matches) or [word]
    return expanded


def main() -> int:
    program, *words = sys.argv
    if sys.platform == "win32":
        words = expand_wildcards(words)
    else:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if not os.access(program, os.X_OK):
        program = "dotwork"

    # The command has its own messages, and its own limit on a picture's size.
    warnings.simplefilter("ignore")
    host = Services(has_own_process=True).host()
    arguments = (c_char_p * (len(words) + 2))(*map(to_bytes, (program, *words)))
    return int(library.dotwork_command(len(words) + 1, arguments, host))


if __name__ == "__main__":
    sys.exit(main())
