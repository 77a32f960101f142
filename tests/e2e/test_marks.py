"""Dashes, squares and shapes, and the least gap."""

import re

import numpy as np
import pytest
import shapely
from helpers import SAMPLES, difference, pixels, rasterise, read_csv
from plots import svg_polylines, svg_strokes
from scipy import spatial
from sight import likeness

COLOUR = {"image": SAMPLES / "coffee.png", "inks": "yellow,red,black"}
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">%s</svg>'
# An L with a round hole, drawn with a transform and off the middle.
ELL = SVG % (
    '<path transform="translate(10 5)" fill="gold" fill-rule="evenodd" '
    'd="M0 0h30v50h30v30h-60zM8 65a7 7 0 1 0 0-.01z"/>'
)


def test_dashes_run_along_rings(dotwork):
    y, x = np.mgrid[-100:100, -100:100] + 0.5
    picture = dotwork.picture("rings.png", 0.6 + 0.15 * np.sin(np.hypot(x, y) / 2.5))
    dotwork.run("plotter", image=picture, mark="dash", pen="1mm", formats="svg")
    ends = np.array(svg_polylines(dotwork.out / "plotter.svg")[0]) @ [1, 1j] - (105 + 105j)
    along, outwards = ends[:, 1] - ends[:, 0], ends.mean(axis=1)
    assert abs(along) == pytest.approx(4, abs=0.003)
    assert np.quantile(abs(np.cos(np.angle(along / outwards))), 0.95) < 0.12


@pytest.mark.parametrize(
    "flags", [{"mark": "dash"}, {"shape": SAMPLES / "star.svg", "set": "dots.align=random"}]
)
def test_polishing_takes_the_blotches_out_of_marks(dotwork, flags):
    job = {"image": COLOUR["image"], "points": 3000, "margin": 0, "dpi": 120, "formats": "png", **flags}
    errors = []
    for polish in "false", "true":
        dotwork.run("cmyk", polish=polish, **job)
        errors.append(likeness(dotwork.out / "cmyk.png", COLOUR["image"], 3000)["error"])
    assert errors[1] < 0.75 * errors[0]


def test_polished_marks_keep_off_blank_paper_with_any_number_of_threads(dotwork):
    picture = dotwork.picture("half.png", np.kron([[0.2, 1]], np.ones((40, 40))))
    job = {"image": picture, "mark": "dash", "points": 2000}
    plain = dotwork.points("mono", polish="false", **job)["uv"]
    one, three = (dotwork.points("mono", threads=threads, **job)["uv"] for threads in (1, 3))
    assert (one == three).all() and (one != plain).any(axis=1).mean() > 0.9
    assert one[:, 0].max() <= max(0.5, plain[:, 0].max())


def one_mark(dotwork, stage, keys):
    """A mark 60 mm across, in the middle of a page of 100, at ten pixels to the mm."""
    dotwork.write(
        "point.csv",
        "u,v,x,y,radius,picture_aspect,page_width,page_height,page_margin\n0.5,0.5,50,50,30,1,100,100,0\n",
    )
    dotwork.write("ell.svg", ELL)
    dotwork.run(
        dotwork.write(
            "a.yaml",
            f"stages: [read: {{path: point.csv}}, {stage}: {{dpi: 254, formats: [png, svg, pdf], {keys}}}]",
        )
    )
    return pixels(dotwork.out / "a.png")[..., 0]


def ell(turn):
    shape = shapely.Polygon([(0, 0), (30, 0), (30, 50), (60, 50), (60, 80), (0, 80)]) - shapely.Point(
        15, 65
    ).buffer(7)
    return shapely.affinity.rotate(
        shapely.transform(shape, lambda at: (at - [30, 40]) * 0.75 + 50), turn, (50, 50)
    )


def cover_of(shape):
    y, x = (np.mgrid[:1000, :1000] + 0.5) / 10
    return shapely.contains_xy(shape, x, y)


@pytest.mark.parametrize(
    "keys, shape",
    [
        ("mark: square, turn: 30", shapely.affinity.rotate(shapely.box(20, 20, 80, 80), 30)),
        ("shape: ell.svg", ell(0)),
        ("shape: ell.svg, turn: 100", ell(100)),
        (
            "mark: dash, length: 1.5, align: page, turn: 90",
            shapely.LineString([(50, 35), (50, 65)]).buffer(30),
        ),
    ],
)
def test_a_mark_has_its_shape_size_and_turn_in_every_format(dotwork, keys, shape):
    png, expected = dotwork.out / "a.png", 1 - cover_of(shape)
    assert abs(one_mark(dotwork, "dots", keys) - expected).mean() < 0.003
    for kind in "svg", "pdf":
        assert abs(rasterise(png.with_suffix(f".{kind}"), png)[..., 0] - expected).mean() < 0.004


@pytest.mark.parametrize(
    "keys, shape", [("mark: square", shapely.box(20, 20, 80, 80)), ("shape: ell.svg", ell(0))]
)
def test_a_pen_fills_a_shape_and_stays_within_it(dotwork, keys, shape):
    shown = one_mark(dotwork, "plotter", f"pen: 2mm, {keys}")
    (strokes,) = svg_polylines(dotwork.out / "a.svg")
    ink = shapely.MultiLineString(strokes).buffer(1)
    assert (ink - shape.buffer(0.2)).area == 0 and (shape.buffer(-0.6) - ink).area < 0.004 * shape.area
    assert abs(shown - (1 - cover_of(ink))).mean() < 0.002 and len(strokes) <= 15


def test_a_picture_gives_a_shape_too_and_chance_turns_marks(dotwork):
    dotwork.picture("bar.png", np.pad(np.zeros((10, 80)), 20, constant_values=1))
    assert (
        abs(
            one_mark(dotwork, "dots", "shape: bar.png") - (1 - cover_of(shapely.box(20, 46.25, 80, 53.75)))
        ).mean()
        < 0.004
    )

    dotwork.run("mono", shape="bar.png", points=400, set="dots.align=random", formats="svg")
    turns = np.array(re.findall(r"matrix\((\S+) (\S+)", (dotwork.out / "mono.svg").read_text()), float) @ [
        1,
        1j,
    ]
    assert len(turns) == 400 and np.histogram(np.angle(turns), 4)[0].min() > 70


@pytest.mark.parametrize("flags", [{"mark": "dash"}, {"shape": SAMPLES / "star.svg"}])
def test_inks_of_marks_agree_in_png_svg_and_pdf(dotwork, flags):
    dotwork.run("cmyk", points=1500, dpi=120, width="120mm", **flags)
    png = dotwork.out / "cmyk.png"
    for kind in "svg", "pdf":
        assert difference(pixels(png), rasterise(png.with_suffix(f".{kind}"), png)) < 0.02


@pytest.mark.parametrize(
    "text, message",
    [
        ("<svg", "not an SVG"),
        (SVG % "", "shows nothing"),
        (
            SVG % "".join(f'<circle cx="{i % 20 * 5}" cy="{i // 20 * 5}" r="2"/>' for i in range(400)),
            "too intricate",
        ),
    ],
    ids=["broken", "empty", "intricate"],
)
def test_a_bad_shape_is_refused(dotwork, text, message):
    assert message in dotwork.run("mono", shape=dotwork.write("shape.svg", text), status=1).stderr
    assert "needs a file" in dotwork.run("plotter", mark="shape", status=2).stderr


def least_gap(table, wrap=None):
    places = np.c_[table["x"], table["y"]]
    apart = abs(places[:, None] - places)
    gaps = (
        np.linalg.norm(np.minimum(apart, wrap - apart) if wrap else apart, axis=2)
        - table["radius"]
        - table["radius"][:, None]
    )
    return gaps[np.triu_indices(len(places), 1)].min()


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("mono", {"diameter": "2mm"}),
        ("mono", {"points": 2000}),
        ("cmyk", {"diameter": "1.6mm"}),
        ("plotter", {"pens": "2.5mm,2mm,1.5mm", **COLOUR}),
    ],
)
def test_dots_keep_their_gap_and_few_are_lost(dotwork, recipe, flags):
    done = dotwork.run(recipe, gap="0.5mm", formats="csv", **flags)
    table = read_csv(dotwork.out / f"{recipe}.csv")
    placed = int(re.search(r"placed (\d+)", done.stdout)[1])
    assert least_gap(table) >= 0.5 and len(table["x"]) > 0.99 * placed


def test_the_summary_says_how_dark_a_gap_lets_it_get(dotwork):
    done = dotwork.run(
        "mono",
        image=dotwork.picture("black.png", np.zeros((9, 9))),
        diameter="2mm",
        gap="0.4mm",
        margin=0,
        width="100mm",
        formats="png",
    )
    cover, lightness = map(float, re.search(r"at most (\d+)% .* from L\* (\d+)", done.stdout).groups())
    bare = (pixels(dotwork.out / "mono.png")[40:-40, 40:-40] > 0.45).mean()
    assert 1 - bare == pytest.approx(cover / 100, abs=0.025) and cover > 45
    assert 116 * bare ** (2 / 3) - 16 == pytest.approx(lightness, abs=2.5)


def test_stored_points_that_are_too_dense_are_thinned_with_a_warning(dotwork):
    dotwork.run("colors", domain="toroidal", points=900, formats="csv")
    stages = "[read: {path: output/colors.csv}, dots: {diameter: 4mm, gap: 2mm, formats: csv}]"
    assert "had no room to keep the gap" in dotwork.run(dotwork.write("a.yaml", f"stages: {stages}")).stderr
    assert least_gap(read_csv(dotwork.out / "a.csv"), wrap=140) >= 2


@pytest.mark.parametrize("mark", ["tap", "spiral", "dash", "square"])
def test_a_pens_ink_keeps_the_gap(dotwork, mark):
    dotwork.run("plotter", mark=mark, pen="2mm", gap="1mm", formats="svg", **COLOUR)
    strokes = [
        shapely.LineString(np.c_[line.real, line.imag])
        for layer in svg_strokes(dotwork.out / "plotter.svg", "0.3mm")
        for line in layer
    ]
    middles = shapely.get_coordinates(shapely.centroid(strokes))
    first, second = spatial.cKDTree(middles).query_pairs(20, output_type="ndarray").T
    assert 3 <= shapely.distance(np.take(strokes, first), np.take(strokes, second)).min() < 4
