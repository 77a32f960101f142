"""The static site in Firefox, by WebDriver BiDi, and in WebKit, by WebDriver."""

import base64
import glob
import json
import os
import re
import signal
import socket
import subprocess
import time
import urllib.request
import zipfile
from contextlib import contextmanager, suppress

import pytest
from helpers import SAMPLES, pixels
from user import SHOWN, unzipped
from websockets.sync.client import connect

DROP = """() => {
    const dataTransfer = new DataTransfer();
    const bytes = Uint8Array.from(atob('%s'), letter => letter.charCodeAt(0));
    dataTransfer.items.add(new File([bytes], 'cup.png'));
    const drop = new Event('drop', {bubbles: true});
    Object.defineProperty(drop, 'dataTransfer', {value: dataTransfer});
    document.getElementById('viewer').dispatchEvent(drop);
}"""


# WebKit's driver has no way to read the console.
LISTEN = """if (!window.complaints) {
    window.complaints = [];
    for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation'])
        addEventListener(type, event => complaints.push(`${type}: ${event.message || event.reason}`), true);
    for (const level of ['log', 'warn', 'error']) console[level] = text => complaints.push(text);
}"""


def until(check, seconds=90):
    for _ in range(10 * seconds):
        if found := check():
            return found
        time.sleep(0.1)
    pytest.fail("it never happened")


@contextmanager
def running(words, folder):
    """With a home of its own, in which downloads go to Downloads."""
    (folder / "Downloads").mkdir()
    (folder / ".config").mkdir()
    (folder / ".config/user-dirs.dirs").write_text('XDG_DOWNLOAD_DIR="$HOME/Downloads"\n')
    settings = {"PATH": os.environ["PATH"], "HOME": str(folder)}
    with open(folder / "log", "w") as log:
        process = subprocess.Popen(words, env=settings, stdout=log, stderr=log, start_new_session=True)
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


class Firefox:
    def __init__(self, link):
        self.link, self.complaints, self.requests = link, [], []
        self.ask("session.new", capabilities={})
        self.ask("session.subscribe", events=["log.entryAdded", "network.beforeRequestSent"])
        self.tab = self.ask("browsingContext.create", type="tab")["context"]

    def ask(self, method, **params):
        self.link.send(json.dumps({"id": 1, "method": method, "params": params}))
        while "id" not in (message := json.loads(self.link.recv(timeout=90))):
            if message["method"] == "log.entryAdded":
                self.complaints.append(message["params"]["text"])
            elif message["params"]["context"] == self.tab:
                self.requests.append(message["params"]["request"]["url"])
        return message.get("result", {})

    def open(self, address):
        self.ask("browsingContext.navigate", context=self.tab, url=address, wait="none")

    def call(self, function):
        options = {"target": {"context": self.tab}, "awaitPromise": True, "userActivation": True}
        return (
            self.ask("script.callFunction", functionDeclaration=function, **options)
            .get("result", {})
            .get("value")
        )


@contextmanager
def firefox(folder):
    (folder / "profile").mkdir()
    words = ["firefox-esr", "--headless", "--profile", folder / "profile", "--remote-debugging-port", "0"]
    with running(words, folder):
        address = until(lambda: re.search(r"ws://\S+", (folder / "log").read_text()))[0]
        with connect(f"{address}/session", proxy=None, max_size=None) as link:
            yield Firefox(link)


class WebKit:
    def __init__(self, port):
        self.address = f"http://127.0.0.1:{port}/session"
        (program,) = glob.glob("/usr/lib/*/webkit2gtk-4.1/MiniBrowser")
        options = {"webkitgtk:browserOptions": {"binary": program, "args": ["--automation"]}}
        self.address += "/" + until(lambda: self.ask("", capabilities={"alwaysMatch": options}))["sessionId"]

    def ask(self, path, **params):
        """None while the driver is starting, or the page is loading again."""
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with suppress(OSError):
            return json.load(opener.open(self.address + path, json.dumps(params).encode(), timeout=90))[
                "value"
            ]

    def open(self, address):
        self.ask("/url", url=address)

    def call(self, function):
        return self.ask("/execute/sync", script=f"{LISTEN} return ({function})()", args=[])

    @property
    def complaints(self):
        return self.call("() => complaints")

    @property
    def requests(self):
        return self.call("() => performance.getEntriesByType('resource').map(entry => entry.name)")


@contextmanager
def webkit(folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with running(["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"], folder):
        yield WebKit(port)


@pytest.mark.parametrize("launch", [firefox, webkit])
def test_it_makes_and_downloads_a_print(launch, site, dotwork, tmp_path):
    dotwork.picture("cup.png", pixels(SAMPLES / "coffee.png"))
    dotwork("cup.png", "--points", 5000, "--dpi", 80)
    shown_file = "() => document.querySelector('[data-flag=\"--image\"] .file').textContent"

    with launch(tmp_path) as browser:
        browser.open(site.link(points=5000, dpi=80))
        until(lambda: browser.call(SHOWN) == "final")
        browser.call(DROP % base64.b64encode((tmp_path / "cup.png").read_bytes()).decode())
        until(lambda: browser.call(shown_file) == "cup.png" and browser.call(SHOWN) == "final")
        browser.call("() => ['export', 'download'].forEach(id => document.getElementById(id).click())")
        download = tmp_path / "Downloads/cup.zip"
        until(lambda: zipfile.is_zipfile(download))

        assert unzipped(download) == {path.name: path.read_bytes() for path in dotwork.out.iterdir()}
        assert browser.complaints == []
        assert f"{site.address}main.js" in browser.requests
        assert [url for url in browser.requests if not url.startswith((site.origin, "blob:", "data:"))] == []

        # It hears a complaint if there is one.
        browser.call("() => console.error('a test')")
        until(lambda: browser.call("() => 1") and browser.complaints, 10)
