"""The direct writers against Cairo, which shares no drawing code with them."""

from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import ROOT, SAMPLES, difference, judge, needs_extras, pixels, rasterise, tool
from PIL import Image

COFFEE = SAMPLES / "coffee.png"
FORMATS = "png", "svg", "pdf"
PEN = {"pen": "2mm", "image": COFFEE}


def draw_both(dotwork, recipe, dpi=80, **flags):
    drawer = {"animation": "film"}.get(recipe, recipe if recipe in ("line", "cells", "plotter") else "dots")
    for renderer in "direct", "cairo":
        dotwork.run(
            recipe,
            "--set",
            f"{drawer}.dpi={dpi}",
            renderer=renderer,
            name=renderer,
            formats=",".join(FORMATS),
            **flags,
        )


def seen(path):
    return pixels(path) if path.suffix == ".png" else rasterise(path, path.with_suffix(".png"))


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("cmyk", {"points": 900}),
        ("cmyk", {"points": 900, "mark": "dash"}),
        ("cmyk", {"points": 400, "shape": SAMPLES / "star.svg", "inks": "white,red,blue", "paper": "kraft"}),
        # Turned, because Poppler moves an upright rectangle to whole pixels.
        ("mono", {"points": 900, "mark": "square", "set": "dots.turn=20"}),
        ("riso", {"points": 900, "sizes": "50%,140%"}),
        ("white-on-black", {"points": 900}),
        ("colors", {"points": 300, "domain": "toroidal", "set": "dots.margin=0"}),
        ("line", {**PEN, "inks": "red,black"}),
        ("cells", {**PEN, "diagram": "delaunay"}),
        ("cells", {"look": "mosaic", "points": 300}),
        ("cells", {**PEN, "look": "hatched", "points": 200}),
        ("plotter", {**PEN, "inks": "red,black"}),
        ("plotter", {**PEN, "mark": "spiral", "diameter": "6mm"}),
    ],
)
def test_both_draw_the_same(dotwork, recipe, flags):
    draw_both(dotwork, recipe, **flags)
    for kind in FORMATS:
        direct, cairo = (dotwork.out / f"{name}.{kind}" for name in ("direct", "cairo"))
        assert direct.read_bytes() != cairo.read_bytes()
        ours, theirs = seen(direct), seen(cairo)
        assert ours.std() > 0.1 and difference(ours, theirs) < 0.004, kind

    # Vectors only, and still a layer for each ink.
    direct, cairo = (ElementTree.parse(dotwork.out / f"{name}.svg") for name in ("direct", "cairo"))
    assert not cairo.findall(".//{*}image") and not cairo.findall(".//{*}filter")
    assert [layer.get("id") for layer in cairo.findall("{*}g")] == [
        layer.get("id") for layer in direct.findall("{*}g")
    ]
    assert len(tool("pdfimages", "-list", dotwork.out / "cairo.pdf").splitlines()) == 2


def test_both_draw_the_same_frames(dotwork):
    draw_both(dotwork, "animation", frames=SAMPLES / "orbit/0[0-2].png", points=300, dpi=100)
    frames = sorted(dotwork.out.glob("cairo-*.*"))
    assert {path.suffix for path in frames} >= {".png"}
    for cairo in frames:
        direct = cairo.with_name(cairo.name.replace("cairo", "direct"))
        assert direct.read_bytes() != cairo.read_bytes() and difference(seen(direct), seen(cairo)) < 0.004


def test_cairo_gives_the_same_bytes_on_any_number_of_threads(dotwork):
    for threads in 1, 3:
        dotwork.run(
            "mono", renderer="cairo", points=1500, polish="false", dpi=40, threads=threads, out=threads
        )
    for kind in FORMATS:
        one, three = (dotwork.folder / f"{threads}/mono.{kind}" for threads in (1, 3))
        assert one.read_bytes() == three.read_bytes()


def test_every_recipe_that_draws_on_a_page_has_the_flag(dotwork):
    for path in (ROOT / "recipes").glob("*.yaml"):
        draws = any(
            f"- {stage}:" in path.read_text()
            for stage in ("dots", "line", "strokes", "cells", "plotter", "film")
        )
        assert ("--renderer" in dotwork("run", path.stem, "--help").stdout) == draws, path.stem


@needs_extras
@pytest.mark.parametrize("recipe", ["cmyk", "mono"])
def test_the_judge_finds_the_same_tone_in_both(dotwork, recipe):
    draw_both(dotwork, recipe, image=COFFEE, points=30000, margin=0, dpi=200)
    for kind in FORMATS:
        for name in "direct", "cairo":
            Image.fromarray(np.uint8(255 * seen(dotwork.out / f"{name}.{kind}") + 0.5)).save(
                dotwork.folder / f"{name}.png"
            )
        assert judge("tone", dotwork.folder / "cairo.png", dotwork.folder / "direct.png")["mean"] <= 0.5, kind
