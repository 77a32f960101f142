"""True tone, press files and plots."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import profiles
import pytest
from helpers import (
    EXTRAS,
    PROGRAM,
    SAMPLES,
    difference,
    judge,
    needs_extras,
    optional,
    pixels,
    rasterise,
    read_csv,
    tool,
    unsanitized,
)
from PIL import Image, ImageCms
from scipy import ndimage
from skimage import color

ASTRONAUT = SAMPLES / "astronaut.png"


def patch(dotwork, rgb, *words, recipe="cmyk", **params):
    """Each ink's load, and the colour that the dots average to, for a flat colour."""
    flat = dotwork.picture("flat.png", [[rgb]])
    table = dotwork.points(
        recipe, *words, image=flat, points=1500, width="50mm", margin=0, formats="csv,png", **params
    )
    loads = np.bincount(table["group"].astype(int), np.pi * table["radius"] ** 2 / 50**2, 4)
    drawn = pixels(dotwork.out / f"{recipe}.png")[30:-30, 30:-30]
    light = (
        np.sqrt(np.where(drawn <= 0.04045, drawn / 12.92, ((drawn + 0.055) / 1.055) ** 2.4)).mean(axis=(0, 1))
        ** 2
    )
    return loads, color.xyz2lab(color.colorconv.xyz_from_rgb @ light)


@needs_extras
@pytest.mark.parametrize(
    "recipe, picture, mean", [("cmyk", "astronaut", 1.5), ("cmyk", "coffee", 1.5), ("mono", "camera", 1)]
)
def test_the_judge_sees_the_photograph(dotwork, recipe, picture, mean):
    path = EXTRAS / "pictures" / f"{picture}.png"
    words = ["--inks", "ideal"] if recipe == "cmyk" else []
    dotwork.run(recipe, *words, image=path, points=100000, margin=0, formats="png", quality="normal")
    result = judge("tone", dotwork.out / f"{recipe}.png", path)
    assert result["mean"] <= mean and result["p95"] <= 4


@pytest.mark.parametrize("rgb", [(0.9, 0.7, 0.6), (0.2, 0.5, 0.3), (0.3, 0.3, 0.7), (0.8, 0.15, 0.1)])
def test_dots_average_to_the_colour(dotwork, rgb):
    assert color.deltaE_ciede2000(patch(dotwork, rgb, inks="ideal")[1], color.rgb2lab(np.array(rgb))) < 2


@pytest.mark.parametrize("recipe", ["mono", "white-on-black"])
def test_a_grey_ramp_runs_from_paper_to_solid(dotwork, recipe):
    steps = dotwork.picture("steps.png", np.kron(np.linspace(0, 1, 12)[None], np.ones((30, 10))))
    dotwork.run(recipe, image=steps, points=9000, margin=0, width="240mm", dpi=254, formats="png")
    means = (
        pixels(dotwork.out / f"{recipe}.png")[30:-30, :, 1]
        .reshape(-1, 12, 200)[:, :, 30:-30]
        .mean(axis=(0, 2))
    )
    assert (np.diff(means) > 0.03).all() and (means[0], means[-1]) == pytest.approx((0, 1), abs=0.006)


def test_greys_that_black_can_reach_take_no_colour(dotwork):
    loads = patch(dotwork, (0.3, 0.3, 0.3))[0]
    assert loads[:3].sum() == 0 and loads[3] > 0.7


def test_black_generation_ink_limit_and_dot_gain(dotwork):
    brown = (0.5, 0.35, 0.25)
    (full, seen), (half, seen_half) = (
        patch(dotwork, brown, "--set", f"separate.black={b}") for b in (1, 0.4)
    )
    assert (
        half[3] < 0.6 * full[3] and half[0] > full[0] + 0.1 and color.deltaE_ciede2000(seen, seen_half) < 2.5
    )
    assert patch(dotwork, brown, "--set", "separate.ink_limit=60%")[0].sum() < 0.61 < full.sum() - 0.2
    # With no gain, coverage is one less the reflectance.
    assert patch(dotwork, (0.8, 0.8, 0.8), "--set", "separate.dot_gain=1", recipe="mono")[0][
        0
    ] == pytest.approx(0.396, abs=0.01)


def test_shadows_keep_detail_in_inks_that_cannot_reach_them(dotwork):
    lightness = [patch(dotwork, (v, v, v), recipe="riso", inks="pink,blue")[1][0] for v in (0, 0.12, 0.25)]
    assert (np.diff(lightness) > 3).all()


def test_the_diameter_sets_the_count(dotwork):
    table = dotwork.points("cmyk", diameter="3mm", page="A5")
    assert table["radius"] == pytest.approx(1.5, rel=0.002)
    done = dotwork.run("cmyk", points=len(table["u"]), page="A5", formats="csv")
    assert re.search(r"black +\d+ dots, diameter 3.00\d mm, coverage \d+\.\d%", done.stdout)
    assert "not both" in dotwork.run("cmyk", diameter="3mm", points=9, status=2).stderr


def test_sharpening_strengthens_an_edge(dotwork):
    edge = dotwork.picture("edge.png", np.kron([[0.4, 0.7]], np.ones((200, 100))))
    plain, sharp = (dotwork.points("mono", image=edge, points=3000, sharpen=amount)["u"] for amount in (0, 2))
    assert (abs(sharp - 0.49) < 0.01).sum() > 1.15 * (abs(plain - 0.49) < 0.01).sum()


def test_a_cmyk_jpeg_keeps_its_plates(dotwork):
    Image.new("CMYK", (16, 16), (102, 51, 0, 26)).save(dotwork.folder / "own.jpg", quality=100)
    table = dotwork.points("cmyk", image="own.jpg", separation="plates", points=700)
    assert np.bincount(table["group"].astype(int)) == pytest.approx([400, 200, 0, 100], abs=6)
    assert "CMYK JPEG" in dotwork.run("cmyk", separation="plates", status=1).stderr


def test_a_press_profile_gives_back_the_colour(dotwork):
    (dotwork.folder / "press.icc").write_bytes(profiles.press())
    loads = patch(dotwork, (0.8, 0.65, 0.6), profile="press.icc")[0]
    assert profiles.press_colour(loads) == pytest.approx([0.8, 0.65, 0.6], abs=0.02)

    (dotwork.folder / "screen.icc").write_bytes(profiles.wide_rgb(2.2))
    assert "CMYK press" in dotwork.run("cmyk", profile="screen.icc", status=2).stderr


@needs_extras
def test_a_real_press_profile_gives_back_the_colour(dotwork):
    profile = EXTRAS / "test-files/icc/CGATS001Compat-v2-micro.icc"
    loads = patch(dotwork, (0.8, 0.65, 0.6), profile=profile)[0]
    plates = Image.new("CMYK", (1, 1), tuple(round(255 * load) for load in loads))
    proof = ImageCms.profileToProfile(plates, str(profile), ImageCms.createProfile("sRGB"), 1, "RGB")
    assert np.array(proof)[0, 0] / 255 == pytest.approx([0.8, 0.65, 0.6], abs=0.03)


def separations(pdf):
    tool("gs", "-q", "-sDEVICE=tiffsep", "-r254", "-o", pdf.with_name("sep.tif"), pdf)
    return {path.stem[4:-1]: np.asarray(Image.open(path)) < 128 for path in pdf.parent.glob("sep(*).tif")}


@pytest.mark.parametrize("recipe", ["cmyk", "riso"])
def test_each_ink_is_on_its_own_plate_and_overprints(dotwork, recipe):
    table = dotwork.points(recipe, image=ASTRONAUT, points=1200, width="80mm", formats="csv,press")
    pdf = dotwork.out / f"{recipe}-press.pdf"
    tool("qpdf", "--check", pdf)
    plates = separations(pdf)
    for ink in set(table["ink"]):
        own = table["ink"] == ink
        centres = np.ones((860, 860))
        centres[((table["y"][own] + 3) * 10).astype(int), ((table["x"][own] + 3) * 10).astype(int)] = 0
        outside = ndimage.distance_transform_edt(centres) - 10 * table["radius"][0]
        plate = plates.pop(ink.title() if recipe == "cmyk" else ink.replace("yellow", "yellow spot"))
        assert plate[outside < -1.5].all() and not plate[outside > 2].any()
    assert not any(plate.any() for plate in plates.values())


def test_boxes_bleed_and_marks(dotwork):
    dotwork.run("cmyk", "--marks", image=ASTRONAUT, points=1500, width="4in", margin=0, formats="press")
    boxes = tool("pdfinfo", "-box", dotwork.out / "cmyk-press.pdf")
    assert re.search(r"TrimBox: +36.85 +36.85 +324.85 +324.85", boxes) and re.search(
        r"BleedBox: +28.35 +28.35 +333.35", boxes
    )
    plates = separations(dotwork.out / "cmyk-press.pdf")
    assert plates["Black"][103:127, 130:-130].mean() > 0.1
    assert all(plate[:95].any() and (plate[:95] == plates["Cyan"][:95]).all() for plate in plates.values())


def test_plates_are_black_and_labelled(dotwork):
    dotwork.run("riso", inks="pink,blue", points=800, width="60mm", formats="plates")
    png = dotwork.out / "riso-plate-2-blue.png"
    assert Image.open(png).mode == "L" and Image.open(png).info["dpi"][0] == pytest.approx(600, abs=0.1)
    assert Image.open(png).size == (1417, 1417) and pixels(png).min() == 0
    for suffix in ".svg", ".pdf":
        assert difference(pixels(png), rasterise(png.with_suffix(suffix), png)) < 0.015
    assert "blue, plate 2 of 2" in tool("pdftotext", png.with_suffix(".pdf"), "-")


@pytest.mark.parametrize("mark, pen", [("tap", "3mm"), ("circle", "1.5mm"), ("spiral", "1mm")])
def test_vpype_reads_the_plot_and_cannot_shorten_it(dotwork, mark, pen):
    vpype_cli = optional("vpype_cli")
    done = dotwork.run(
        "plotter", image=ASTRONAUT, inks="blue,yellow,red", mark=mark, pen=pen, page="A5", formats="svg,csv"
    )
    table = read_csv(dotwork.out / "plotter.csv")
    ours, theirs = (
        vpype_cli.execute(f"read -q 0.5mm '{dotwork.out}/plotter.svg' {more}") for more in ("", "linesort")
    )
    assert np.array(ours.page_size) * 25.4 / 96 == pytest.approx([148, 210], abs=0.01)
    assert {n: len(layer) for n, layer in ours.layers.items()} == {
        n + 1: (table["ink"] == ink).sum() for n, ink in enumerate(["yellow", "red", "blue"])
    }
    assert theirs.pen_up_length() > 0.98 * ours.pen_up_length()
    reported = sum(map(float, re.findall(r"([\d.]+) m of travel", done.stdout)))
    assert reported == pytest.approx(ours.pen_up_length() * 25.4 / 96e3, rel=0.01)


def test_spirals_fill_their_dots(dotwork):
    dotwork.run("plotter", mark="spiral", pen="1.5mm", width="120mm", formats="svg,png")
    png = dotwork.out / "plotter.png"
    assert difference(pixels(png), rasterise(dotwork.out / "plotter.svg", png)) < 0.01


def test_names_stay_text(dotwork):
    names = ["../../up", "<b>&\"x'</g>", "=SUM(1,2)", "a) /All (b#ü", "All"]
    inks = [
        {"name": name, "color": ink}
        for name, ink in zip(names, ["red", "blue", "yellow", "black", "pink"], strict=True)
    ]
    table = dotwork.points(
        "cmyk",
        "--set",
        "press.dpi=20",
        inks=json.dumps(inks),
        image=ASTRONAUT,
        points=900,
        formats="csv,svg,press,plates",
    )
    assert [path.name for path in dotwork.folder.iterdir()] == ["output"] and len(
        list(dotwork.out.iterdir())
    ) == 18
    for svg in dotwork.out.glob("*.svg"):
        labels = [
            layer.get("{http://www.inkscape.org/namespaces/inkscape}label")
            for layer in ElementTree.parse(svg).getroot()
        ]
        assert svg.name != "cmyk.svg" or labels[1:] == names
    assert set(table["ink"]) == {name.replace("=", "'=") for name in names}
    tool("qpdf", "--check", dotwork.out / "cmyk-press.pdf")
    assert '"/All spot"' in tool("qpdf", "--json", dotwork.out / "cmyk-press.pdf").replace("#20", " ")


@unsanitized
def test_a_large_raster_needs_little_memory(dotwork):
    words = [
        "run",
        "mono",
        "--points",
        2000,
        "--page",
        "A2",
        "--dpi",
        600,
        "--formats",
        "png",
        "--threads",
        2,
    ]
    tool("time", "-f", "%M", "-o", "peak", PROGRAM, *words, cwd=dotwork.folder)
    assert int((dotwork.folder / "peak").read_text()) < 100_000
