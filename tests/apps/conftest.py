import shutil
from contextlib import ExitStack

import pytest
from helpers import BUILD, PROGRAM, SAMPLES, Dotwork
from playwright.sync_api import sync_playwright
from static_site import Site
from studio import Studio
from user import User

NO_SERVICE_WORKER = "delete Navigator.prototype.serviceWorker"


@pytest.fixture
def dotwork(tmp_path):
    return Dotwork(tmp_path)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def backend():
    return "local"


@pytest.fixture
def site():
    with Site(BUILD / "web") as served:
        yield served


def as_link(site, words):
    """The site takes as a link what `dotwork studio` takes as words. It starts with the astronaut anyway."""
    words = [str(word) for word in words if word != SAMPLES / "astronaut.png"]
    recipe = {"recipe": words.pop(0)} if len(words) % 2 else {}
    return site.link(
        **recipe, **{flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}
    )


@pytest.fixture
def start(browser, backend, tmp_path, request):
    """Every test ends with a clean console, and no request to anywhere but the studio."""
    complaints = []

    def begin(*words, script="", shown="final", **options):
        if backend == "local":
            home = address = stack.enter_context(Studio(PROGRAM, tmp_path, *words)).address
        else:
            site = request.getfixturevalue("site")
            home, address = site.address, as_link(site, words)
            for name in "astronaut.png", "points.csv":
                shutil.copy(SAMPLES / name, tmp_path)

        options = {"viewport": {"width": 1100, "height": 760}, **options}
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
        stack.callback(context.close)
        context.add_init_script(NO_SERVICE_WORKER if backend == "site without threads" else script)
        context.on("console", lambda message: complaints.append(message.text))
        context.on("request", lambda sent: sent.url.startswith(home) or complaints.append(sent.url))
        page = context.new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.goto(address)
        page.wait_for_selector("body[data-revision]")
        assert page.evaluate("crossOriginIsolated") == (backend == "site")

        user = User(page, tmp_path)
        if shown:
            user.wait(shown)
        return user

    with ExitStack() as stack:
        yield begin
    assert complaints == []
