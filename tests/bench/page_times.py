"""Times the studio in Chromium, from an event in the page until the frame that shows its result."""

import shutil
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright
from runs import PROGRAM, SAMPLES, WORK, run
from static_site import Site
from studio import Studio

TIMED = """async ([action, shown]) => {
    const viewer = document.getElementById('viewer');
    const frame = () => new Promise(requestAnimationFrame);
    const [started, before] = [performance.now(), document.body.dataset.revision];
    const slider = document.querySelector('[data-flag="--gamma"] [type=range]');
    if (action === 'drop') {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(document.getElementById('photo').files[0]);
        viewer.dispatchEvent(new DragEvent('drop', {bubbles: true, cancelable: true, dataTransfer}));
    } else if (action === 'tone') {
        slider.stepUp(2);
        slider.dispatchEvent(new Event('input'));
    } else if (action === 'curve') {
        document.querySelector('.curve button').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowUp'}));
    } else if (action === 'stroke') {
        viewer.dispatchEvent(new PointerEvent('pointerup'));
    } else if (action === 'zoom') {
        document.getElementById('zoom-in').click();
    } else if (action === 'pan') {
        viewer.dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
    }

    const isNew = () => ['zoom', 'pan'].includes(action) || document.body.dataset.revision !== before;
    const isCurrent = () => viewer.dataset.revision === document.body.dataset.revision;
    const isDrawn = () => viewer.ariaBusy === 'false' && viewer.dataset.shown === shown;
    while (!(isNew() && isCurrent() && isDrawn())) await frame();
    await frame();
    return (performance.now() - started) / 1000;
}"""
ADD_INPUT = """document.body.append(
    Object.assign(document.createElement('input'), {id: 'photo', type: 'file', hidden: true}))"""
REPEATS = 7


def make_photograph() -> None:
    """Twelve megapixels, with a camera's noise so that the JPEG has a camera's size."""
    enlarged = (
        Image.open(SAMPLES / "coffee.png").convert("RGB").resize((4242, 2828), Image.Resampling.LANCZOS)
    )
    noisy = np.asarray(enlarged) + np.random.default_rng(0).normal(0, 4, (2828, 4242, 1))
    Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(WORK / "large.jpg", quality=92)


def timed(page: Page, action: str, shown: str, repeats: int = REPEATS) -> list[float]:
    seconds = []
    for _ in range(repeats):
        seconds.append(float(page.evaluate(TIMED, [action, shown])))
        # Long enough for the full result to be under way, and so to need cancelling.
        page.wait_for_timeout(500)
    return seconds


def timed_strokes(page: Page, name: str, tool: str) -> list[float]:
    """From lifting the brush."""
    page.get_by_label(f"Paint: {name}").click()
    page.locator("#brush-kinds").get_by_text(tool).click()
    seconds = []
    for stroke in range(REPEATS):
        page.wait_for_selector('#brush-tools[aria-busy="false"]')
        page.mouse.move(300, 250 + 50 * stroke)
        page.mouse.down()
        page.mouse.move(700, 250 + 50 * stroke, steps=10)
        # A hand takes at least this long over a stroke.
        page.wait_for_timeout(200)
        seconds += timed(page, "stroke", "draft", 1)
        page.mouse.up()
    page.click("#brush-done")
    return seconds


def time_page(address: str) -> Iterator[tuple[str, list[float]]]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(address)
        page.wait_for_selector('#viewer[data-shown="final"]')
        page.evaluate(ADD_INPUT)
        page.set_input_files("#photo", WORK / "large.jpg")

        yield "Dropping it, to the first draft", timed(page, "drop", "draft")
        yield "A change of gamma, to its draft", timed(page, "tone", "draft")
        yield "The same, to the full result", timed(page, "tone", "final", 3)
        yield "A change of the curve, to its draft", timed(page, "curve", "draft")
        yield "A stroke that dodges, to its draft", timed_strokes(page, "Dodge", "Lighten")
        yield "A stroke that masks, to its draft", timed_strokes(page, "Mask", "Remove")
        page.wait_for_selector('#viewer[data-shown="final"]')
        yield "A zoom", timed(page, "zoom", "final")
        yield "A pan", timed(page, "pan", "final")


def page_rows() -> Iterator[list[str]]:
    """The median and the longest, in the local studio and then on the site."""
    make_photograph()
    with Studio(PROGRAM, WORK) as studio:
        local = dict(time_page(studio.address))
    with Site(PROGRAM.parent / "web") as site:
        for name, on_site in time_page(site.address):
            yield [
                name,
                *(
                    f"{pick(times):.2f}"
                    for times in (local[name], on_site)
                    for pick in (statistics.median, max)
                ),
            ]


def seconds_to_download(page: Page, points: int, seed: int) -> float:
    """From a change of the settings, by way of its draft and its drawing, until the files are saved."""
    before = page.get_attribute("body", "data-revision")
    started = time.perf_counter()
    page.evaluate("hash => { location.hash = hash; }", f"points={points}&seed={seed}")
    page.wait_for_selector(f'body:not([data-revision="{before}"])')
    with page.expect_download(timeout=600_000) as download:
        page.evaluate("['export', 'download'].forEach(id => document.getElementById(id).click())")
    download.value.path()
    return time.perf_counter() - started


def site_rows() -> Iterator[list[str]]:
    """Medians, of runs in turn with the command's."""
    with Site(PROGRAM.parent / "web") as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for is_isolated, points, repeats in (True, 100_000, 5), (False, 100_000, 3), (True, 1_000_000, 1):
            context = browser.new_context(service_workers="allow" if is_isolated else "block")
            page = context.new_page()
            page.goto(site.address)
            page.wait_for_selector('#viewer[data-shown="final"]')
            threads = page.evaluate("crossOriginIsolated ? Math.min(16, navigator.hardwareConcurrency) : 1")

            job = f"cmyk --image {SAMPLES}/astronaut.png --formats png,svg,pdf"
            job += f" --points {points} --threads {threads}"
            pairs = [
                (run(f"{job} --seed {seed}").seconds, seconds_to_download(page, points, seed))
                for seed in range(2, 2 + repeats)
            ]
            native, own = (statistics.median(times) for times in zip(*pairs, strict=True))
            yield [f"{points:,}", str(threads), f"{native:.2f}", f"{own:.2f}", f"{own / native:.2f}"]
            context.close()


def megabytes_after_changes(budget: int, changes: int) -> float:
    """The most that it holds between jobs. Every 50th change is taken to its full result."""
    make_photograph()
    most = 0.0
    with Studio(PROGRAM, WORK, "large.jpg", "--memory", budget) as studio:
        for change in range(changes):
            params = {"image": str(WORK / "large.jpg"), "gamma": str(0.7 + change / changes)}
            result = studio.ask("preview", recipe="cmyk", params=params, sketch=change % 50 != 0)
            studio.post("view", id=result["id"], width=210, height=147, columns=1050, rows=735)
            most = max(most, studio.megabytes())
    return most


def svg_frames_a_second(svg: Path, fps: float) -> float:
    """How many of an animated SVG's frames Chromium gets to draw, over eight seconds."""
    count = """async fps => {
        const [shown, clock] = [new Set(), () => document.documentElement.getCurrentTime()];
        for (const end = clock() + 8; clock() < end; await new Promise(requestAnimationFrame))
            shown.add(Math.floor(clock() * fps));
        return (shown.size - 1) / 8;
    }"""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(svg.as_uri())
        return float(page.evaluate(count, fps))
