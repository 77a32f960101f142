"""Takes the manual's picture of the studio."""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright
from studio import Studio

DOCS = Path(__file__).resolve().parent


def main(program: Path) -> None:
    words = (DOCS.parent / "samples/chelsea.png", "--points", 60000)
    with (
        tempfile.TemporaryDirectory() as folder,
        Studio(program.resolve(), Path(folder), *words) as studio,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 800}, color_scheme="dark")
        page.goto(studio.address)
        page.wait_for_selector('#viewer[data-shown="final"]')
        page.click("#compare")
        page.locator("#divider").press("ArrowLeft")
        page.locator("#viewer").click()
        page.wait_for_selector('#viewer[aria-busy="false"]')
        page.screenshot(path=DOCS / "gallery/studio.jpg", quality=78)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
