"""Still stipples: placement, drawing and restyling."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import (
    EXTRAS,
    SAMPLES,
    difference,
    judge,
    needs_extras,
    pixels,
    rasterise,
    tool,
    under,
)
from PIL import Image
from scipy import ndimage, spatial

# These measure quality, at length. Shorter tests take the same code through the sanitizers.

ASTRONAUT = SAMPLES / "astronaut.png"


@needs_extras
@pytest.mark.parametrize(
    "recipe, picture, points, grain, mottle",
    [
        ("cmyk", "astronaut256", 4096, -11.1, -24.5),
        ("cmyk", "astronaut", 20000, -11.0, -24.3),
        ("cmyk", "coffee", 4096, -11.1, -24.5),
        ("mono", "camera256", 8192, -14.9, -40),
    ],
)
def test_the_judge_agrees(dotwork, recipe, picture, points, grain, mottle):
    path = EXTRAS / "pictures" / f"{picture}.png"
    dotwork.points(recipe, image=path, points=points, separation="naive", quality="normal")
    mean = judge(
        "points", dotwork.out / f"{recipe}.csv", "--cmyk" if recipe == "cmyk" else "--grey", path, "--json"
    )["mean"]
    assert (
        mean["grain"] <= grain
        and mean["mottle"] <= mottle
        and mean["lattice"] <= 0.58
        and mean["strays"] == 0
    )


def test_inks_get_points_by_their_mass(dotwork):
    table = dotwork.points("cmyk", points=3000, separation="naive")
    rgb = pixels(SAMPLES / "coffee.png") * 255 + 1
    brightest = rgb.max(axis=2, keepdims=True)
    masses = np.concatenate([1 - rgb / brightest, 1 - brightest / 256], axis=2).mean(axis=(0, 1))
    assert np.abs(np.bincount(table["group"].astype(int)) - 3000 * masses / masses.sum()).max() <= 1
    assert list(table["id"]) == list(range(3000)) and (np.diff(table["group"]) >= 0).all()
    assert (np.pi * table["radius"] ** 2).sum() == pytest.approx(masses.sum() * 190**2 * 2 / 3, rel=1e-3)


@pytest.mark.parametrize("points", [700, 14000])
def test_no_dot_lands_on_blank_paper(dotwork, points):
    y, x = np.mgrid[:200, :300]
    ink = (abs(np.hypot(x - 100, y - 100) - 60) < 15) | (x - y == 90) | ((x > 280) & (y < 9))
    table = dotwork.points("mono", image=dotwork.picture("shape.png", ~ink), points=points)
    assert len(table["uv"]) == points and under(ink, table["uv"]).all()


@pytest.mark.parametrize(
    "recipe, words",
    [
        ("cmyk", []),
        ("white-on-black", []),
        ("riso", ["--set", "dots.min_diameter=1mm", "--set", "dots.max_diameter=4mm"]),
    ],
)
def test_png_svg_and_pdf_show_one_picture(dotwork, recipe, words):
    dotwork.run(recipe, *words, image=ASTRONAUT, points=2500, width="10cm", dpi=200, formats="png,svg,pdf")
    png, svg, pdf = (dotwork.out / f"{recipe}.{extension}" for extension in ("png", "svg", "pdf"))
    assert Image.open(png).size == (787, 787) and Image.open(png).info["dpi"][0] == pytest.approx(
        200, abs=0.1
    )
    assert difference(pixels(png), rasterise(svg, png)) < 0.008
    # Poppler draws filled shapes a little fat.
    assert difference(pixels(png), rasterise(pdf, png)) < 0.025
    assert difference(pixels(png), pixels(png)[::-1]) > 0.1
    assert re.search(r"Page size: +283.46\d* x 283.46", tool("pdfinfo", pdf))
    assert len(tool("pdfimages", "-list", pdf).splitlines()) == 2
    assert "<image" not in svg.read_text() and svg.stat().st_size < 50 * 2500


def test_the_svg_has_a_layer_an_ink_and_inks_multiply(dotwork):
    dotwork.run("cmyk", image=ASTRONAUT, points=1500, inks="ideal", page="A5", dpi=100, formats="svg,png")
    root = ElementTree.parse(dotwork.out / "cmyk.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("148mm", "210mm")
    labels = [layer.get("{http://www.inkscape.org/namespaces/inkscape}label") for layer in root[1:]]
    assert labels == ["cyan", "magenta", "yellow", "black"]
    assert (pixels(dotwork.out / "cmyk.png") == [1, 0, 0]).all(axis=2).mean() > 0.01


def test_one_class_can_be_drawn_alone(dotwork):
    dotwork.run("cmyk", image=ASTRONAUT, points=1500, inks="ideal", only="CY", dpi=50, formats="png")
    assert list(pixels(dotwork.out / "cmyk.png").min(axis=(0, 1))) == [0, 1, 0]


def test_weights_favour_their_class(dotwork):
    def closest(*words):
        uv = dotwork.points(
            "cmyk", *words, image=dotwork.picture("flat.png", [[[0.6, 0.4, 0.2]]]), points=900, polish="false"
        )["uv"]
        return spatial.cKDTree(uv).query(uv, 2)[0][:, 1].mean()

    assert closest("--set", "mixtures.weights={CMYK: 30, MYK: 30}") > 1.04 * closest()


def test_dot_size_can_follow_tone(dotwork):
    ramp = dotwork.picture("ramp.png", np.tile(np.linspace(1, 0, 256), (64, 1)))
    words = ["--set", "dots.min_diameter=1mm", "--set", "dots.max_diameter=3mm"]
    table = dotwork.points("mono", *words, image=ramp, points=500, separation="naive")
    assert np.abs(2 * table["radius"] - (1 + 2 * table["u"])).max() < 0.03


def test_threads_and_instruction_sets_change_no_byte(dotwork):
    for out, threads, simd in ("a", 1, "portable"), ("b", 3, "auto"):
        dotwork.run(
            "cmyk",
            points=13000,
            dpi=100,
            formats="png,svg,pdf,csv,press",
            out=out,
            threads=threads,
            simd=simd,
        )
    for path in (dotwork.folder / "a").iterdir():
        assert path.read_bytes() == (dotwork.folder / "b" / path.name).read_bytes(), path.name


@pytest.mark.parametrize("contrast", [1, 100])
def test_tiles_leave_no_seams(dotwork, contrast):
    """Along a seam, or in a spoilt tile, neighbours would crowd."""
    density = np.tile(contrast ** -np.linspace(0, 1, 400), (400, 1))
    Image.fromarray(np.round(65535 * (1 - density)).astype(np.uint16)).save(dotwork.folder / "fade.png")
    uv = dotwork.points("mono", image="fade.png", points=60000, separation="naive", quality="normal")["uv"]
    gaps = spatial.cKDTree(uv).query(uv, 2)[0][:, 1] * np.sqrt(60000 * under(density, uv) / density.mean())
    assert np.percentile(gaps, 0.2) > 0.7
    for shape in (40, 40), (200, 4), (4, 200):
        counts, sums = (np.histogram2d(*uv.T, shape, [[0, 1], [0, 1]], weights=w)[0] for w in (None, gaps))
        assert (sums[counts > 25] / counts[counts > 25]).min() > 0.89
    if contrast == 1:
        counts = np.histogram2d(*uv.T, 1024, [[0, 1], [0, 1]])[0]
        power = (
            ndimage.uniform_filter(np.fft.fftshift(abs(np.fft.fft2(counts - counts.mean())) ** 2), 3) / 60000
        )
        assert power[432:592, 432:592].max() < 0.1


def test_no_straight_line_lacks_ink(dotwork):
    """The eye finds a straight lack of a few percent. Blurred along its length, it stands out."""
    dotwork.run(
        "cmyk",
        image=dotwork.picture("flat.png", [[[0.5, 0.35, 0.2]]]),
        points=150000,
        margin=0,
        dpi=120,
        formats="png",
    )
    grey = pixels(dotwork.out / "cmyk.png").mean(axis=2)
    for sigmas in (3, 30), (30, 3):
        lines = ndimage.gaussian_filter(grey, sigmas)[40:-40, 40:-40]
        assert abs(lines - lines.mean()).max() < 0.015
