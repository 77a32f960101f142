"""Serves the static site from a subfolder, with a server that knows nothing of it."""

import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode


class Site:
    def __init__(self, folder: Path) -> None:
        words = [
            sys.executable,
            "-u",
            "-m",
            "http.server",
            "0",
            "--bind",
            "127.0.0.1",
            "-d",
            str(folder.parent),
        ]
        self.process = subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        assert self.process.stdout
        self.origin = re.findall(r"http://[\d.:]+/", self.process.stdout.readline())[0]
        self.address = f"{self.origin}{folder.name}/"

    def __enter__(self) -> "Site":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def link(self, **settings: object) -> str:
        return f"{self.address}#{urlencode(settings)}" if settings else self.address
