"""The animated SVG, in Chromium."""

import io

import numpy as np
from helpers import difference, pixels
from PIL import Image


def test_the_samples_svg_is_small_and_shows_each_frame_in_its_time(dotwork, browser):
    dotwork.run("animation", formats="svg,png", dpi=96)
    svg = dotwork.out / "animation.svg"
    assert svg.stat().st_size < 4e6

    width, height = Image.open(dotwork.out / "animation-0000.png").size
    page = browser.new_page(viewport={"width": width, "height": height})
    page.goto(svg.as_uri())
    page.wait_for_function("document.documentElement.getCurrentTime() > 0.5")
    page.evaluate("document.documentElement.pauseAnimations()")
    for frame in 0, 1, 20, 47, 50:
        page.evaluate(f"document.documentElement.setCurrentTime({(frame + 0.5) / 12})")
        shown = np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")) / 255
        errors = [difference(shown, pixels(path)) for path in sorted(dotwork.out.glob("animation-*.png"))]
        assert np.argmin(errors) == frame % 48 and min(errors) < 0.02
    page.close()
