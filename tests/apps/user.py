"""Uses the studio's page as a person would, whichever back end it has."""

import base64
import io
import os
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest
from helpers import PROGRAM, SAMPLES, tool
from PIL import Image
from playwright.sync_api import expect

SHOWN = """() => {
    const viewer = document.getElementById('viewer');
    const isCurrent = viewer.dataset.revision === document.body.dataset.revision;
    return isCurrent && viewer.ariaBusy === 'false' ? viewer.dataset.shown : null;
}"""
GIVE_FILES = """([kind, selector, files]) => {
    const data = new DataTransfer();
    for (const [name, text] of files) data.items.add(new File([Uint8Array.fromBase64(text)], name));
    const options = {bubbles: true, cancelable: true, dataTransfer: data, clipboardData: data};
    const event = new (kind === 'drop' ? DragEvent : ClipboardEvent)(kind, options);
    document.querySelector(selector).dispatchEvent(event);
}"""
expect.set_options(timeout=60_000)


def unzipped(path):
    archive = zipfile.ZipFile(path)
    return {name: archive.read(name) for name in archive.namelist()}


class User:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def wait(self, shown="final"):
        for _ in range(3000):
            if self.page.evaluate(SHOWN) == shown:
                return
            self.page.wait_for_timeout(20)
        pytest.fail(f"no {shown} picture: {self.page.locator('.fault:visible').all_inner_texts()}")

    @contextmanager
    def changing(self, shown="final"):
        before = self.page.get_attribute("body", "data-revision")
        yield
        expect(self.page.locator("body")).not_to_have_attribute("data-revision", before)
        if shown:
            self.wait(shown)

    def control(self, flag):
        return self.page.locator(f'[data-flag="{flag}"]')

    def field(self, flag):
        return self.control(flag).locator("input[type=text]")

    def type(self, flag, text, shown="final"):
        with self.changing(shown):
            self.field(flag).fill(text)
            self.field(flag).press("Enter")

    def give(self, files, kind="drop", onto="#viewer"):
        """They are also put where the site's commands and recipes will look for them."""
        for name, content in files.items():
            (self.folder / name).write_bytes(content)

        texts = [(name, base64.b64encode(content).decode()) for name, content in files.items()]
        self.page.evaluate(GIVE_FILES, [kind, onto, texts])

    def pixels(self):
        address = self.page.evaluate("document.getElementById('viewer').toDataURL()")
        return np.asarray(Image.open(io.BytesIO(base64.b64decode(address.split(",")[1]))), int)

    def choose(self, recipe):
        with self.changing():
            self.page.click("#choose-recipe")
            self.page.click(f'[data-recipe="{recipe}"]')

    def drag(self, box, *shares):
        """Through places in a box of the window."""
        places = [(box["x"] + u * box["width"], box["y"] + v * box["height"]) for u, v in shares]
        self.page.mouse.move(*places[0])
        self.page.mouse.down()
        for place in places[1:]:
            self.page.mouse.move(*place, steps=3)
        self.page.mouse.up()

    def paint(self, *shares):
        """One stroke, through places on the page."""
        expect(self.page.locator("#brush-tools")).to_have_attribute("aria-busy", "false")
        self.wait()
        with self.changing():
            self.drag(self.page.locator("#paper").bounding_box(), *shares)

    def formats(self):
        return self.page.locator("#formats input").evaluate_all("boxes => boxes.map(box => box.value)")

    def format(self, name):
        return self.page.locator(f'#formats [value="{name}"]')

    def download(self, *formats):
        """Returns the files of those formats alone, by name."""
        self.page.click("#export")
        for name in formats:
            self.format(name).check()
        for name in set(self.formats()) - set(formats):
            self.format(name).uncheck()
        with self.page.expect_download() as download:
            self.page.click("#download")
        self.page.keyboard.press("Escape")
        name, path = download.value.suggested_filename, download.value.path()
        return unzipped(path) if name.endswith(".zip") else {name: path.read_bytes()}

    def check_exports(self, *formats):
        """Returns the downloaded files, having made them again from the command and from the recipe."""
        page, folder = self.page, self.folder
        page.click("#export")
        for name in formats:
            self.format(name).check()
        saved = {}
        for button in "#download", "#save-recipe":
            with page.expect_download() as download:
                page.click(button)
            saved[button] = folder / download.value.suggested_filename
            download.value.save_as(saved[button])
        downloads = []
        page.on("download", lambda one: downloads.append(one))
        page.click("#copy-command")
        expect(page.locator("#export-note")).to_contain_text("Copied")
        command = page.evaluate("navigator.clipboard.readText()")
        page.keyboard.press("Escape")

        files = unzipped(saved["#download"])
        installed = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"}
        recipe = saved["#save-recipe"]
        if recipe.suffix == ".zip":
            # The site hands out its painted maps with each.
            while not downloads:
                page.wait_for_timeout(20)
            beside = unzipped(recipe)
            (name,) = set(beside) - set(unzipped(downloads[0].path()))
            zipfile.ZipFile(recipe).extractall(folder)
            zipfile.ZipFile(downloads[0].path()).extractall(folder)
            recipe = folder / name
        tool("sh", "-c", f"{command} --out by-command", cwd=folder, env=installed)
        tool(PROGRAM, "run", recipe, "--out", "by-recipe", cwd=folder)
        for made in "by-command", "by-recipe":
            assert {path.name: path.read_bytes() for path in (folder / made).iterdir()} == files
        return files


def sample(name):
    return (SAMPLES / name).read_bytes()
