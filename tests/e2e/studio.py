"""Starts a studio, and asks it things as its page would."""

import http.client
import json
import os
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes


class Studio:
    def __init__(self, program: Path, folder: Path, *words: object, **options: Any) -> None:
        self.folder, self.temporary = folder, folder / "temporary"
        self.temporary.mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            [program, "studio", *map(str, words), "--no-open"],
            cwd=folder,
            env={**os.environ, "TMPDIR": str(self.temporary)},
            stdout=subprocess.PIPE,
            text=True,
            **options,
        )
        assert self.process.stdout
        self.address: str = self.process.stdout.readline().strip()
        self.port, self.prefix = urlsplit(self.address).port, urlsplit(self.address).path
        assert self.port, "the studio printed no address"

    def __enter__(self) -> "Studio":
        return self

    def __exit__(self, *exception: object) -> None:
        was_running = self.process.poll() is None
        self.process.send_signal(signal.SIGTERM)
        self.process.communicate(timeout=60)
        assert was_running and self.process.returncode == 0

    def request(self, method: str, path: str, body: bytes | None = None, **headers: str) -> Reply:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=200)
        connection.request(
            method, path, body, {name.replace("_", "-"): text for name, text in headers.items()}
        )
        response = connection.getresponse()
        reply = Reply(response.status, response.headers, response.read())
        connection.close()
        return reply

    def post(self, route: str, **question: object) -> Reply:
        return self.request(
            "POST", self.prefix + route, json.dumps({"time": time.time(), **question}).encode()
        )

    def ask(self, route: str, **question: object) -> Any:
        return json.loads(self.post(route, **question).body)

    def upload(self, name: str, content: bytes, batch: str = "") -> Any:
        query = f"upload?batch={batch or os.urandom(6).hex()}&name={quote(name, safe='')}"
        return json.loads(self.request("POST", self.prefix + query, content).body)

    def megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGESIZE") / 2**20
