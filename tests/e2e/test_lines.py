"""Lines, cells and mosaics."""

from collections import Counter
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from helpers import SAMPLES, difference, judge, needs_extras, pixels, rasterise, tool, unsanitized
from plots import svg_polylines
from scipy import sparse, spatial
from sight import steps_of

COLOUR = {"image": SAMPLES / "coffee.png", "inks": "yellow,red,black"}


def drawn(dotwork, recipe, **flags):
    """The points on the page, and each layer's strokes."""
    table = dotwork.points(recipe, formats="svg,csv", **flags)
    return np.c_[table["x"], table["y"]], svg_polylines(dotwork.out / f"{recipe}.svg")


def spanning_length(points):
    triangles = spatial.Delaunay(points).simplices
    edges = np.unique(np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1)
    return sparse.csgraph.minimum_spanning_tree(
        sparse.coo_matrix((lengths, edges.T), [len(points)] * 2)
    ).sum()


def test_a_long_line_meets_every_point_once_and_is_short(dotwork):
    points, ((line,),) = drawn(dotwork, "line", points=100_000, quality="normal")
    gaps, met = spatial.cKDTree(points).query(line)
    assert gaps.max() < 0.001 and np.array_equal(np.sort(met), np.arange(100_000))
    assert shapely.LineString(line).is_simple
    assert shapely.LineString(line).length <= 1.15 * spanning_length(points)


@pytest.mark.parametrize("smooth", [0, 0.5, 1])
def test_each_ink_has_one_line_that_never_crosses_itself(dotwork, smooth):
    points, layers = drawn(dotwork, "line", points=6000, smooth=smooth, **COLOUR)
    assert [len(layer) for layer in layers] == [1, 1, 1]
    assert all(shapely.LineString(line).is_simple for (line,) in layers)

    steps = np.diff(layers[0][0], axis=0) @ [1, 1j]
    # Over seeds it is 0.66 to 0.71 when smoothed, and about 2 otherwise.
    turn = np.quantile(abs(np.angle(steps[1:] / steps[:-1])), 0.9)
    assert turn < 0.75 if smooth else turn > 1.8


def test_random_points_are_joined_without_a_crossing(dotwork):
    rng = np.random.default_rng(3)
    clumps = rng.random((30, 1, 2)) + rng.normal(0, 0.01, (30, 40, 2))
    uv = np.clip(
        np.concatenate([rng.random((900, 2)), clumps.reshape(-1, 2)]), 0.001 * rng.random((2100, 2)), 0.999
    )
    dotwork.write("points.csv", "u,v\n" + "".join(f"{u},{v}\n" for u, v in uv))
    for smooth in 0, 1:
        stages = f"[read: {{path: points.csv}}, line: {{pen: 0.2mm, smooth: {smooth}, formats: svg}}]"
        dotwork.run(dotwork.write("r.yaml", f"stages: {stages}"))
        assert shapely.LineString(svg_polylines(dotwork.out / "r.svg")[0][0]).is_simple


def test_blank_paper_is_crossed_once_between_islands(dotwork):
    """A ring with a disc in it, and three more discs in a row."""
    y, x = np.mgrid[:100, :400]
    radius = np.hypot(x % 100 - 50, y - 50)
    ink = np.where(x < 100, (radius < 12) | (abs(radius - 38) < 7), radius < 35)
    _, ((line,),) = drawn(
        dotwork,
        "line",
        image=dotwork.picture("islands.png", 1 - 0.6 * ink),
        points=4000,
        width="400mm",
        margin=0,
    )
    lengths = np.linalg.norm(np.diff(line, axis=0), axis=1)
    assert (lengths > 8).sum() <= 5 and lengths[lengths > 8].sum() < 1.15 * (19 + 19 + 20 + 30 + 30)


def edges_of(strokes):
    return np.concatenate([np.stack([stroke[:-1], stroke[1:]], axis=1) for stroke in strokes])


@pytest.fixture
def slope(dotwork):
    return {
        "image": dotwork.picture("slope.png", np.tile(np.linspace(0.2, 0.9, 30), (20, 1))),
        "points": 1500,
    }


def test_voronoi_cells_are_scipys_with_each_edge_once(dotwork, slope):
    points, (strokes,) = drawn(dotwork, "cells", **slope)
    diagram = spatial.Voronoi(
        np.concatenate([points, 1e4 * np.array([[1, 1], [-1, 1], [1, -1], [-1, -1.1]])])
    )
    ridges = np.array(diagram.ridge_vertices)[(diagram.ridge_points < len(points)).all(axis=1)]
    theirs = shapely.clip_by_rect(shapely.linestrings(diagram.vertices[ridges]), 15, 15, 195, 135)
    theirs, ours = theirs[~shapely.is_empty(theirs)], shapely.linestrings(edges_of(strokes))

    assert len(ours) == pytest.approx(len(theirs), abs=2) and len(strokes) < 1.1 * len(points)
    assert shapely.length(ours).sum() == pytest.approx(shapely.length(theirs).sum(), rel=1e-4)
    for one, other in (ours, theirs), (theirs, ours):
        middles = [shapely.get_coordinates(shapely.centroid(edges)) for edges in (one, other)]
        assert spatial.cKDTree(middles[1]).query(middles[0])[0].max() < 0.03


def test_delaunay_triangles_are_scipys_but_for_slivers_at_the_border(dotwork, slope):
    points, (strokes,) = drawn(dotwork, "cells", diagram="delaunay", **slope)
    ours = Counter(map(frozenset, spatial.cKDTree(points).query(edges_of(strokes))[1]))
    theirs = set(map(frozenset, spatial.Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)))
    missing = points[[list(edge) for edge in theirs - set(ours)]]
    assert set(ours.values()) == {1} and len(set(ours) - theirs) <= 2 and len(missing) < 0.03 * len(theirs)
    assert (abs(missing.mean(axis=1) - [105, 75]) - [90, 60]).max(axis=1).min() > -13


@pytest.mark.parametrize("diagram", ["voronoi", "delaunay"])
def test_edges_that_fan_out_over_a_light_band_are_thinned(dotwork, diagram):
    greys = np.full((60, 90), 0.3)
    greys[:, 40:50] = 0.97
    job = {"image": dotwork.picture("band.png", greys), "diagram": diagram, "points": 5000, "margin": 0}
    parts = shapely.box(98, 10, 112, 130), shapely.box(10, 10, 80, 130)
    lengths, edges = {}, {}
    for choice in "all", "needed":
        ends = edges_of(drawn(dotwork, "cells", edges=choice, **job)[1][0])
        edges[choice] = shapely.get_coordinates(shapely.centroid(shapely.linestrings(ends)))
        lengths[choice] = [shapely.length(shapely.linestrings(ends) & part).sum() for part in parts]

    assert spatial.cKDTree(edges["all"]).query(edges["needed"])[0].max() < 0.002
    assert lengths["needed"][0] < 0.5 * lengths["all"][0] and lengths["needed"][1] > 0.99 * lengths["all"][1]


def test_outlines_keep_off_blank_paper(dotwork):
    picture = dotwork.picture("half.png", np.kron([[0.5, 1]], np.ones((40, 40))))
    _, (strokes,) = drawn(dotwork, "cells", image=picture, points=900, width="200mm", margin=0)
    assert 100 < edges_of(strokes)[..., 0].max() < 130


@pytest.mark.parametrize("diagram", ["voronoi", "delaunay"])
def test_a_mosaic_covers_the_picture_in_its_colours(dotwork, diagram):
    picture = dotwork.picture("flag.png", np.kron([[[1, 0.2, 0], [0, 0.4, 1]]], np.ones((60, 45, 1))))
    table = dotwork.points(
        "cells", image=picture, points=400, look="mosaic", diagram=diagram, formats="svg,csv"
    )
    tiles = ElementTree.parse(dotwork.out / "cells.svg").findall(".//{*}path")
    shapes = [
        shapely.Polygon(np.array(tile.get("d")[1:-1].split(), float).reshape(-1, 2) / 1000) for tile in tiles
    ]
    assert shapely.area(shapes).sum() == pytest.approx(180 * 120, rel=1e-4)
    assert shapely.union_all(shapes).area == pytest.approx(180 * 120, rel=1e-3)
    for tile, shape in zip(tiles, shapes, strict=True):
        if shape.bounds[2] < 105 or shape.bounds[0] > 105:
            assert tile.get("fill") == ("#ff3300" if shape.bounds[0] < 105 else "#0066ff")

    # They are smallest along the edge.
    assert (abs(table["x"] - 105) < 5).mean() > 0.2
    if diagram == "voronoi":
        inside = shapely.get_coordinates(shapely.centroid(shapes))
        assert sorted(spatial.cKDTree(np.c_[table["x"], table["y"]]).query(inside)[1]) == list(range(400))


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize(
    "recipe, flags",
    [("line", {"smooth": 1}), ("cells", {}), ("cells", {"look": "mosaic", "diagram": "delaunay"})],
)
def test_very_few_points_will_do(dotwork, count, recipe, flags):
    dotwork.run(recipe, points=count, pen="1mm", dpi=20, formats="png,svg,pdf,gcode", **flags)
    assert ElementTree.parse(dotwork.out / f"{recipe}.svg").getroot().get("width") == "210mm"


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("line", {"smooth": 1, **COLOUR}),
        ("cells", {"diagram": "delaunay", "paper": "cream", **COLOUR}),
        ("cells", {"look": "mosaic", "joint": "0.5mm", "image": COLOUR["image"]}),
        ("cells", {"look": "hatched", "pen": "1mm", **COLOUR}),
    ],
)
def test_png_svg_and_pdf_agree(dotwork, recipe, flags):
    dotwork.run(recipe, points=500, dpi=100, formats="png,svg,pdf", name="a", **flags)
    png = dotwork.out / "a.png"
    for kind in "pdf", *["svg"] * ("paper" not in flags):
        assert difference(pixels(png), rasterise(png.with_suffix(f".{kind}"), png)) < 0.015


def test_plates_and_posters_hold_the_same_strokes(dotwork):
    stages = """stages:
      - load: {path: %s}
      - separate: {inks: black}
      - mixtures
      - optimize: {points: 400}
      - line: {width: 100mm, dpi: 150, formats: [png]}
      - press: {dpi: 150, label: false, mirror: true, bleed: 0, formats: [plate-png, plate-svg, press]}
      - poster: {sheet: 120x120mm}"""
    dotwork.run(dotwork.write("a.yaml", stages % (SAMPLES / "camera.png")))
    png = dotwork.out / "a.png"
    assert difference(pixels(png)[:, ::-1], pixels(dotwork.out / "a-plate-1-black.png")) < 0.01
    assert difference(pixels(png)[:, ::-1], rasterise(dotwork.out / "a-plate-1-black.svg", png)) < 0.01
    assert np.corrcoef(pixels(png).ravel(), rasterise(dotwork.out / "a-press.pdf", png).ravel())[0, 1] > 0.97
    tool("pdftoppm", "-r", 150, "-png", "-singlefile", dotwork.out / "a-poster.pdf", dotwork.out / "sheet")
    assert difference(pixels(png), pixels(dotwork.out / "sheet.png")[59:650, 59:650]) < 0.015


def test_threads_change_no_byte(dotwork):
    for recipe in "line", "cells":
        results = set()
        for threads in 1, 3:
            dotwork.run(recipe, points=3000, threads=threads, dpi=40, formats="png,svg,gcode", **COLOUR)
            results.add(
                b"".join((dotwork.out / f"{recipe}.{kind}").read_bytes() for kind in ("png", "svg", "gcode"))
            )
        assert len(results) == 1


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("line", {}),
        ("line", {"smooth": 1, "pen": "0.6mm"}),
        ("cells", {}),
        ("cells", {"diagram": "delaunay"}),
        ("cells", {"look": "hatched", "joint": "0.2mm"}),
        ("cells", {"look": "mosaic", "joint": "0.2mm"}),
        ("mono", {"mark": "dash", "diameter": "0.5mm"}),
        ("mono", {"mark": "square", "diameter": "1mm"}),
        ("mono", {"shape": SAMPLES / "star.svg", "diameter": "2mm"}),
        ("plotter", {"mark": "square", "pen": "0.4mm", "gamma": 1, "sharpen": 0}),
        ("plotter", {"shape": SAMPLES / "star.svg", "pen": "0.3mm", "gamma": 1, "sharpen": 0}),
    ],
)
def test_flat_greys_keep_their_tone(dotwork, recipe, flags):
    """By the area that the ink covers: light averages as its root."""
    greys = np.array([0.3, 0.5, 0.7, 0.85])
    picture = dotwork.picture("steps.png", np.kron([greys], np.ones((60, 60))))
    dotwork.run(
        recipe, image=picture, width="160mm", margin=0, formats="png", name="a", quality="normal", **flags
    )

    def roots(values):
        return ((values + 0.055) / 1.055) ** 1.2 * (values > 0)

    steps = np.array_split(roots(pixels(dotwork.out / "a.png")[30:-30, :, 1]), 4, axis=1)
    assert [step[:, 50:-50].mean() for step in steps] == pytest.approx(roots(greys), abs=0.025)


def test_black_shows_no_cast_between_the_strokes(dotwork):
    black = dotwork.picture("black.png", np.zeros((20, 20, 3)))
    dotwork.run("cells", image=black, inks="ideal", width="20mm", margin=0, dpi=600, formats="png")
    assert np.ptp(pixels(dotwork.out / "cells.png").mean(axis=(0, 1))) < 0.01


@needs_extras
@pytest.mark.parametrize(
    "recipe, picture, flags",
    [
        ("line", "camera", {}),
        ("line", "coffee", {"inks": "process", "pens": "0.5mm,0.4mm,0.6mm,0.3mm"}),
        ("cells", "camera", {}),
        ("cells", "chelsea", {"inks": "process", "diagram": "delaunay"}),
        ("cmyk", "astronaut", {"mark": "dash"}),
    ],
)
def test_the_judge_sees_the_photograph(dotwork, recipe, picture, flags):
    source = SAMPLES / f"{picture}.png"
    dotwork.run(recipe, image=source, margin=0, formats="png", quality="normal", **flags)
    assert judge("tone", dotwork.out / f"{recipe}.png", source)["mean"] <= 2


def test_a_line_and_dots_from_one_optimize_both_keep_the_tone(dotwork):
    dotwork.picture("grey.png", np.full((40, 40), 0.6))
    page = "width: 60mm, margin: 0, dpi: 300, formats: png"
    dotwork.write(
        "both.yaml",
        "stages: [load: {path: grey.png}, separate: {inks: black}, mixtures, optimize: {points: 3000}, "
        f"line: {{{page}, suffix: line}}, dots: {{{page}, suffix: dots}}]",
    )
    dotwork.run("both.yaml")
    drawings = sorted(dotwork.out.glob("*.png"))
    assert [steps_of(path, 1)[0, 0] for path in drawings] == pytest.approx([63.2, 63.2], abs=2)


# A qsort that is right, but turns the order of equal items about.
CONTRARY_SORT = """#include <string.h>
void qsort(char *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    char held[size];
    for (size_t i = 1; i < count; i++) {
        size_t at = i;
        memcpy(held, items + i * size, size);
        while (at && compare(items + (at - 1) * size, held) >= 0)
            at--;
        memmove(items + (at + 1) * size, items + at * size, (i - at) * size);
        memcpy(items + at * size, held, size);
    }
}"""


@unsanitized
def test_a_line_on_a_lattice_does_not_depend_on_the_c_librarys_sort(dotwork, monkeypatch):
    tool(
        "cc",
        "-O2",
        "-shared",
        "-fPIC",
        dotwork.write("sort.c", CONTRARY_SORT),
        "-o",
        dotwork.folder / "sort.so",
    )
    dotwork.write(
        "lattice.csv",
        "u,v\n" + "".join(f"{(x + 0.5) / 32},{(y + 0.5) / 32}\n" for x, y in np.ndindex(32, 32)),
    )
    dotwork.write("a.yaml", "stages: [read: {path: lattice.csv}, line: {formats: svg}]")
    dotwork.run("a.yaml", out="own")
    monkeypatch.setenv("LD_PRELOAD", str(dotwork.folder / "sort.so"))
    dotwork.run("a.yaml", out="other")
    assert (dotwork.folder / "own/a.svg").read_bytes() == (dotwork.folder / "other/a.svg").read_bytes()


@pytest.mark.parametrize("alpha", [0.2, 0.55])
def test_a_mosaic_of_faint_black_is_grey(dotwork, alpha):
    image = dotwork.picture("faint.png", np.full((20, 20, 4), [0, 0, 0, alpha]))
    dotwork.run(
        "cells", "--set", "cells.dpi=40", look="mosaic", image=image, points=60, margin=0, formats="png"
    )
    assert np.median(pixels(dotwork.out / "cells.png")) == pytest.approx(1 - alpha, abs=0.03)
