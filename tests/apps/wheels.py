"""What the tests of the wheels share."""

import os
import sys
from pathlib import Path

from helpers import BUILD, tool


def wheel_for(platform):
    return max((BUILD / "wheels").glob(f"dotwork-*-py3-none-{platform}.whl"), key=os.path.getmtime)


def install(folder, requirement):
    """In a new virtual environment. Returns its command."""
    tool(sys.executable, "-m", "venv", folder)
    tool(folder / "bin/pip", "install", "--no-compile", requirement, timeout=900)
    return folder / "bin/dotwork"


def has_avx2():
    return " avx2" in Path("/proc/cpuinfo").read_text()


def wine_settings():
    return {**os.environ, "WINEPREFIX": str(BUILD / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
