"""Hedcuts, flowing strokes and the directions that they follow."""

import re

import numpy as np
import pytest
from helpers import EXTRAS, SAMPLES, judge, needs_extras, pixels, under
from PIL import Image
from plots import svg_strokes
from scipy.spatial import KDTree

PHOTOGRAPHS = "kodim03 kodim05 kodim08 kodim15 kodim19 kodim23".split()
PLAIN = {"contours": False, "margin": 0, "quality": "normal"}
both = pytest.mark.parametrize("recipe", ["hedcut", "flow"])


def radial_ramp(dotwork):
    """It is light enough for one layer of strokes."""
    y, x = np.mgrid[-1:1:400j, -1:1:400j]
    return dotwork.picture("ramp.png", 0.95 - 0.35 * np.hypot(x, y))


def steps_of(table, recipe):
    """Places, and the step from each to its nearest dot or along its stroke, as complex numbers."""
    places = table["x"] + 1j * table["y"]
    if recipe == "flow":
        joined = np.diff(table["id"]) == 1
        return places[1:][joined], np.diff(places)[joined]
    spots = np.c_[table["x"], table["y"]]
    return places, places[KDTree(spots).query(spots, 2)[1][:, 1]] - places


def share_along(steps, direction):
    return np.mean(abs(np.sin(np.angle(steps / direction))) < np.sin(np.radians(20)))


@both
def test_marks_run_round_a_radial_ramp(dotwork, recipe):
    places, steps = steps_of(dotwork.points(recipe, image=radial_ramp(dotwork), **PLAIN), recipe)
    assert share_along(steps, 1j * (places - 105 - 105j)) > 0.9


@needs_extras
@both
@pytest.mark.parametrize("name", PHOTOGRAPHS)
def test_a_photograph_keeps_its_tone(dotwork, recipe, name):
    grey = dotwork.folder / "grey.png"
    Image.open(EXTRAS / f"test-files/photos/{name}.png").convert("L").save(grey)
    dotwork.run(recipe, image=grey, formats="png", **PLAIN)
    assert judge("tone", dotwork.out / f"{recipe}.png", grey)["mean"] < 1.5


@both
@pytest.mark.parametrize("angle", [0, 60])
def test_a_plain_picture_is_ruled_at_the_angle_and_guides_turn_it(dotwork, recipe, angle):
    job = {
        "image": dotwork.picture("flat.png", np.full((60, 60), 0.7)),
        "angle": angle,
        "width": "100mm",
        **PLAIN,
    }
    _, steps = steps_of(dotwork.points(recipe, **job), recipe)
    assert share_along(steps, np.exp(-1j * np.radians(angle))) > 0.98

    # Mirrored, the strokes on the left lie on the right, and lean the other way.
    lines = "".join(f"M{x} 5l12 24M{x} 35l10 20" for x in (1, 6, 11))
    path = f'<path d="{lines}" stroke="red" stroke-width="0.3"/>'
    guides = dotwork.write(
        "guides.svg", f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 60">{path}</svg>'
    )
    places, steps = steps_of(dotwork.points(recipe, guides=guides, mirror=True, **job), recipe)
    guided = (places.real > 72) & (places.real < 90) & (abs(places.imag - 50) < 35)
    assert share_along(steps[guided], -1 + 2j) > 0.9
    assert share_along(steps[places.real < 35], np.exp(-1j * np.radians(angle))) > 0.95


def test_dashes_follow_guides(dotwork):
    guides = dotwork.picture("guides.png", np.tile(np.arange(200) % 20 > 1, (200, 1)))
    turns = dotwork.points("mono", mark="dash", points=1500, guides=guides)["mark_turn"]
    assert share_along(np.exp(1j * np.radians(turns)), 1j) > 0.9


def disc(dotwork, inside=0.35, outside=0.85):
    y, x = np.mgrid[-1:1:500j, -1:1:500j]
    noise = np.random.default_rng(0).normal(0, 0.01, x.shape)
    return dotwork.picture(
        "disc.png", np.where(np.hypot(x, y) < 0.6, inside, outside) + noise.clip(-0.004, 0.004)
    )


def test_rows_keep_to_either_side_of_an_edge_and_polish_leaves_them(dotwork):
    job = {"image": disc(dotwork), "points": 8000, **PLAIN}
    table = dotwork.points("hedcut", **job)
    assert len(table["x"]) == pytest.approx(8000, rel=0.1)
    places, steps = steps_of(table, "hedcut")
    spacing, off = 210 / np.sqrt(0.7 * 8000), abs(places - 105 - 105j) - 63
    assert np.mean(abs(off) < 0.2 * spacing) < 0.05 * np.mean(abs(off) < spacing)
    beside = abs(off) < 0.8 * spacing
    assert share_along(steps[beside], 1j * (places[beside] - 105 - 105j)) > 0.85

    rough = dotwork.points("hedcut", "--set", "polish.enabled=false", **job)
    assert (rough["uv"] == table["uv"]).all() and (rough["radius"] != table["radius"]).any()


def test_dots_join_in_shadows_and_leave_highlights_and_backgrounds(dotwork):
    table = dotwork.points("hedcut", image=disc(dotwork, 0.25, 0.995), points=5000, **PLAIN)
    places, steps = steps_of(table, "hedcut")
    inside = abs(places - 105 - 105j) < 63
    assert inside.mean() > 0.97 and np.mean(abs(steps[inside]) < 2 * table["radius"][inside]) > 0.9

    table = dotwork.points("hedcut", image=disc(dotwork), points=5000, background="bare", **PLAIN)
    distances = abs(table["x"] + 1j * table["y"] - 105 - 105j)
    assert len(distances) > 4000 and distances.max() < 64


def test_a_hedcut_takes_the_maps(dotwork):
    shown = np.ones((90, 90), bool)
    shown[60:] = False
    maps = {
        "mask": dotwork.picture("mask.png", shown),
        "detail": dotwork.picture("detail.png", np.kron([[0, 1]], np.ones((1, 40)))),
    }
    table = dotwork.points(
        "hedcut", image=dotwork.picture("flat.png", np.full((90, 90), 0.6)), points=9000, **maps, **PLAIN
    )
    fine, areas = table["u"] > 0.5, table["radius"] ** 2
    assert under(shown, table["uv"]).all() and fine.sum() > 3 * (~fine).sum()
    assert areas[fine].sum() == pytest.approx(areas[~fine].sum(), rel=0.05)


@pytest.mark.parametrize("mark, widest", [("circle", 2), ("spiral", 15)])
def test_a_plotted_hedcut_has_dots_that_the_pen_can_make_and_fits_its_time(dotwork, mark, widest):
    job = {"mark": mark, "pen": "0.8mm", "formats": "svg,csv"}
    diameters = 2 * dotwork.points("hedcut-plot", **job)["radius"]
    assert 0.799 < diameters.min() < 0.85 and 1.5 < diameters.max() < 0.801 * widest
    done = dotwork.run("hedcut-plot", time="25min", **job)
    assert 21 <= int(re.search(r"about 0 h (\d+) min", done.stdout)[1]) <= 25 and not done.stderr


def test_a_small_picture_with_contours_is_lightened_evenly_for_a_time(dotwork):
    job = {"image": dotwork.picture("small.png", np.full((40, 40), 0.4)), "pen": "0.6mm", "time": "8min"}
    table = dotwork.points("flow", **job)
    middle = (abs(table["uv"] - [0.5, 0.4]) < 0.25).all(axis=1)
    assert middle.mean() > 0.35 and table["u"].mean() == pytest.approx(0.5, abs=0.03)


def test_shadows_are_crossed_and_strokes_are_long(dotwork):
    picture = dotwork.picture("two.png", np.kron([[0.7, 0.25]], np.ones((50, 50))))
    table = dotwork.points("flow", image=picture, angle=90, width="100mm", **PLAIN)
    places, steps = steps_of(table, "flow")
    assert (
        share_along(steps[places.real < 45], 1j) > 0.98
        and 0.35 < share_along(steps[places.real > 55], 1j) < 0.65
    )
    assert abs(steps).sum() / (len(table["x"]) - len(steps)) > 40 * 0.3


def test_flow_takes_several_pens_and_is_drawn_again_from_its_points(dotwork):
    job = {"inks": "orange,navy", "pens": "0.8mm,0.5mm", "contours": False, "dpi": 80}
    said = dotwork.run("flow", formats="png,svg,csv,gcode,hpgl", **job).stdout
    assert [len(layer) > 200 for layer in svg_strokes(dotwork.out / "flow.svg")] == [True, True]
    for travel, drawn in re.findall(r"([\d.]+) m of travel, ([\d.]+) m drawn", said):
        assert float(travel) < 0.5 * float(drawn)
    dotwork.run("restyle", csv=dotwork.out / "flow.csv", dpi=80, formats="png")
    assert np.abs(pixels(dotwork.out / "restyle.png") - pixels(dotwork.out / "flow.png")).mean() < 0.002


@pytest.mark.parametrize("recipe", ["hedcut", "hedcut-plot", "flow"])
@pytest.mark.parametrize("shape, grey", [((1, 1), 0.5), ((2, 90), 0), ((90, 2), 0.5), ((30, 30), 1)])
def test_flat_blank_and_tiny_pictures(dotwork, recipe, shape, grey):
    done = dotwork.run(
        recipe, image=dotwork.picture("flat.png", np.full(shape, grey)), page="A6", formats="svg"
    )
    assert "found 0 contours" in done.stdout and ("the page is empty" in done.stderr) == (grey == 1)


@pytest.mark.parametrize(
    "recipe, flags, message",
    [
        ("hedcut", {"ink": "red,blue"}, "has one ink"),
        ("hedcut", {"points": 5}, "out of range"),
        ("hedcut", {"background": "bear"}, "did you mean 'bare'"),
        ("hedcut-plot", {"mark": "tap"}, "--mark spiral or circle"),
        ("flow", {"pen": "20mm"}, "takes a pen of"),
        ("flow", {"time": "10s"}, "the contours alone take"),
    ],
)
def test_what_cannot_be_drawn_is_refused(dotwork, recipe, flags, message):
    assert message in dotwork.run(recipe, status=2, **flags).stderr


@both
def test_threads_change_nothing(dotwork, recipe):
    one, three = (
        dotwork.points(recipe, image=SAMPLES / "chelsea.png", width="100mm", threads=count)["uv"]
        for count in (1, 3)
    )
    assert (one == three).all()
