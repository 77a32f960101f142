"""Strokes along the edges that matter, in every kind of print and plot."""

import re

import numpy as np
import pytest
from helpers import SAMPLES, pixels, rasterise
from plots import svg_strokes
from scipy import ndimage

PAGE = {"margin": 0, "width": "100mm", "contours": True}


def disc(dotwork, side=400, inside=0.55, outside=1):
    """Its radius is 30 mm on that page."""
    y, x = (np.mgrid[: 4 * side, : 4 * side] + 0.5) / (4 * side) - 0.5
    fine = np.where(np.hypot(x, y) < 0.3, inside, outside)
    return dotwork.picture("disc.png", fine.reshape(side, 4, side, 4).mean(axis=(1, 3)))


@pytest.mark.parametrize("side", [100, 400, 1000])
@pytest.mark.parametrize("recipe, pen", [("plotter", 0.7), ("flow", 0.3)])
def test_a_disc_gets_one_closed_contour_on_its_edge(dotwork, recipe, pen, side):
    done = dotwork.run(recipe, image=disc(dotwork, side), formats="svg", **PAGE)
    (strokes,) = svg_strokes(dotwork.out / f"{recipe}.svg")
    (ring,) = [stroke for stroke in strokes if len(stroke) > 20 and abs(stroke[0] - stroke[-1]) < 1e-6]
    assert "found 1 contour\n" in done.stdout and abs(abs(ring - 50 - 50j) - 30).max() < pen / 2
    assert abs(np.diff(ring)).sum() == pytest.approx(60 * np.pi, rel=0.01)


@pytest.mark.parametrize("side, noise", [(64, 0.02), (256, 0.03), (256, 0.15), (1000, 0.1)])
def test_a_noisy_flat_grey_gets_none(dotwork, side, noise):
    grey = np.random.default_rng(side).normal(0.5, noise, (side, side)).clip(0, 1)
    done = dotwork.run("mono", image=dotwork.picture("noise.png", grey), points=200, formats="csv", **PAGE)
    assert "found 0 contours" in done.stdout


def test_a_thin_line_gets_one_tapering_stroke_and_the_count_keeps_the_strongest(dotwork):
    picture = np.ones((500, 500))
    picture[149:151, 100:400], picture[349:351, 100:400] = 0, 0.6
    job = {"image": dotwork.picture("lines.png", picture), "points": 1, "formats": "png", "dpi": 508, **PAGE}
    sizes = "--set", "contours.width=1mm", "--set", "dots.diameter=0.01mm"
    assert "found 2 contours" in dotwork.run("mono", *sizes, **job).stdout
    dotwork.run("mono", *sizes, **job, **{"contour-count": 1})
    ink = pixels(dotwork.out / "mono.png")[..., 0] < 0.5
    widths = ink.sum(axis=0) / 20
    assert not ink[620:].any() and widths[1000] == pytest.approx(1, abs=0.1)
    assert 0 < widths[np.flatnonzero(widths)[2]] < 0.5


def test_dots_keep_clear_and_the_ink_counts_towards_the_tone(dotwork):
    job = {"image": disc(dotwork, 400, 0.5, 0.75), "points": 6000, "formats": "png,csv", **PAGE}

    def covered(contours):
        table = dotwork.points("mono", "--set", "contours.width=0.6mm", **job | {"contours": contours})
        ink = 1 - pixels(dotwork.out / "mono.png")[..., 0]
        y, x = np.indices(ink.shape) * 100 / len(ink) - 50
        return table, ink[abs(np.hypot(x, y) - 30) < 3].mean()

    (_, plain), (table, lined) = covered(False), covered(True)
    off = abs(np.hypot(table["x"] - 50, table["y"] - 50) - 30)
    assert off.min() > 0.1 + 0.8 * table["radius"][0] and lined == pytest.approx(plain, abs=0.02)


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("cmyk", {"points": 2000}),
        ("cmyk", {"points": 2000, "renderer": "cairo"}),
        ("mono", {"points": 1000, "shape": SAMPLES / "star.svg"}),
        ("mono", {"points": 1000, "editable": True}),
        ("riso", {"points": 2000}),
        ("white-on-black", {"points": 2000}),
        ("hedcut", {"points": 2000}),
        ("line", {"points": 2000}),
        ("cells", {"points": 500}),
        ("cells", {"points": 500, "look": "hatched"}),
        ("cells", {"points": 500, "look": "mosaic"}),
    ],
)
def test_other_readers_draw_the_same_contour(dotwork, recipe, flags):
    dotwork.run(
        recipe,
        "--set",
        "contours.width=0.8mm",
        image=disc(dotwork, 400, 0.55, 0.8),
        formats="png,svg,pdf",
        dpi=254,
        **PAGE,
        **flags,
    )
    png = dotwork.out / f"{recipe}.png"
    rim = 499.5 + 499.5j + 300 * np.exp(1j * np.linspace(0, 2 * np.pi, 500))
    for picture in pixels(png), *(rasterise(png.with_suffix(suffix), png) for suffix in (".svg", ".pdf")):
        along = ndimage.map_coordinates(picture[..., 0], [rim.imag, rim.real], order=0)
        assert np.mean(along > 0.7 if recipe == "white-on-black" else along < 0.3) > 0.95


def test_a_contour_is_on_its_own_plate_only(dotwork):
    dotwork.run(
        "riso",
        "--set",
        "press.dpi=254",
        "--set",
        "press.label=false",
        "--set",
        "contours.width=0.8mm",
        image=disc(dotwork, 400, 0.6, 0.9),
        points=2000,
        formats="plate-png",
        **PAGE,
    )
    rim = 499.5 + 499.5j + 300 * np.exp(1j * np.linspace(0, 2 * np.pi, 500))
    inked = {
        re.search(r"-(\w+)\.png", path.name)[1]: np.mean(
            pixels(path)[rim.imag.astype(int), rim.real.astype(int), 0] < 0.5
        )
        for path in dotwork.out.glob("*.png")
    }
    assert inked["blue"] > 0.95 and max(inked["yellow"], inked["pink"]) < 0.3
