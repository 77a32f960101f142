"""Scattered objects on a map, and their drawings."""

import numpy as np
import pytest
from helpers import SAMPLES, difference, pixels, rasterise, read_csv, under
from scipy import spatial


def scene(dotwork, kinds, points=200, sprites="", formats="csv", status=0):
    text = f"""stages:
      - kinds: {{{kinds}}}
      - optimize: {{points: {points}}}
      - scatter: {{turn: 0}}
      - sprites: {{formats: [{formats}], pixels: 600, {sprites}}}
      - instances: {{formats: [{formats}]}}"""
    return dotwork.run(dotwork.write("scene.yaml", text), status=status)


def overlaps(table, wrap=None):
    apart = abs(np.c_[table["x"], table["y"]][:, None] - np.c_[table["x"], table["y"]])
    distance = np.hypot(*(np.minimum(apart, wrap - apart) if wrap else apart).T)
    return np.triu(distance < table["radius"][:, None] + table["radius"], 1).sum()


def test_the_island_keeps_its_rules(dotwork):
    table = dotwork.points("island")
    assert overlaps(table) == 0
    excluded = pixels(SAMPLES / "island/exclude.png")[..., 0] > 0.5
    for angle in np.linspace(0, 2 * np.pi, 24):
        for reach in 0, 1:
            rim = table["uv"] + reach * np.outer(table["radius"], [np.cos(angle) / 900, np.sin(angle) / 810])
            assert not under(excluded, np.clip(rim, 0, 0.9999)).any()
    assert table["z"] == pytest.approx(
        90 * under(pixels(SAMPLES / "island/height.png")[..., 0], table["uv"]), abs=1.5
    )
    assert list(np.bincount(table["group"].astype(int))) == [1152, 832, 160, 800, 256]


@pytest.mark.parametrize("tileable", [False, True])
def test_tight_clearance_is_met(dotwork, tileable):
    kinds = "[{name: a, footprint: 4}, {name: b, share: 4, footprint: 1.4}]"
    scene(
        dotwork,
        f"width: 100, tileable: {tileable}, list: {kinds}",
        400,
    )
    assert overlaps(read_csv(dotwork.out / "scene.csv"), 100 if tileable else None) == 0


def test_steep_ground_stays_bare(dotwork):
    dotwork.picture("hill.png", np.tile(np.interp(np.arange(200), [80, 120], [0, 1]), (200, 1)))
    scene(dotwork, "width: 100, terrain: hill.png, relief: 20, max_slope: 30, list: [name: a]")
    table = read_csv(dotwork.out / "scene.csv")
    assert not (abs(table["x"] - 50) < 9).any() and table["z"][table["x"] > 62] == pytest.approx(20)


def test_tall_trees_are_spread_as_evenly_as_all(dotwork):
    table = dotwork.points("forest-heights", points=800)
    for share in 15, 50:
        uv = table["uv"][table["size"] > np.percentile(table["size"], 100 - share)]
        assert spatial.cKDTree(uv).query(uv, 2)[0][:, 1].mean() * np.sqrt(len(uv)) > 0.7  # random points: 0.5
    assert np.corrcoef(table["size"], table["green"])[0, 1] < -0.8


def test_looks_follow_the_seed_and_the_id(dotwork):
    first, again, other = (
        dotwork.points("forest", points=100, seed=s, view=v)
        for s, v in [(1, "top"), (1, "oblique"), (2, "top")]
    )
    assert all((first[key] == again[key]).all() for key in first) and (first["turn"] != other["turn"]).all()
    assert 20 < first["flip"].sum() < 80 and len(set(first["color"])) > 14


@pytest.mark.parametrize("view", ["oblique", "top"])
def test_drawings_agree_and_are_instanced(dotwork, view):
    dotwork.run("island", points=400, view=view, pixels=900, formats="png,svg,pdf")
    png = dotwork.out / "island.png"
    for kind in "svg", "pdf":
        assert difference(pixels(png), rasterise(dotwork.out / f"island.{kind}", png)) < 0.012
    assert (dotwork.out / "island.svg").read_text().count("<use ") == 400


def test_a_tree_costs_only_its_transform(dotwork):
    dotwork.run("forest", points=7000, formats="svg,pdf")
    assert (dotwork.out / "forest.svg").stat().st_size < 150 * 7000
    assert (dotwork.out / "forest.pdf").read_bytes().count(b"/Subtype /Form") < 100


@pytest.mark.parametrize("sprite", ["pole.png", "pole.svg"])
def test_own_sprites_stand_on_their_feet_back_to_front(dotwork, sprite):
    dotwork.picture("pole.png", np.kron([[[1, 0, 0]], [[0, 0, 1]]], np.ones((20, 20, 1))))
    shapes = '<rect width="1" height="1" fill="#f00"/><rect y="1" width="1" height="1" fill="#00f"/>'
    dotwork.write(
        "pole.svg",
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 2" width="10" height="20">{shapes}</svg>',
    )
    scene(
        dotwork,
        f"width: 100, list: [{{name: a, sprite: {sprite}, size: 20, tint: 0}}]",
        60,
        "angle: 30, shadow: 0, ground: white",
        "csv,png,svg,pdf",
    )
    table, expected = read_csv(dotwork.out / "scene.csv"), np.ones((300, 600, 3))
    for y, x in sorted(
        zip(np.round(table["y"] * 3).astype(int), np.round(table["x"] * 6).astype(int), strict=True)
    ):
        expected[max(0, y - 120) : max(0, y - 60), max(0, x - 30) : x + 30] = [1, 0, 0]
        expected[max(0, y - 60) : y, max(0, x - 30) : x + 30] = [0, 0, 1]
    png = dotwork.out / "scene.png"
    for drawn in (
        pixels(png),
        rasterise(png.with_suffix(".svg"), png),
        rasterise(png.with_suffix(".pdf"), png),
    ):
        assert difference(drawn, expected) < 0.03


def test_a_tileable_picture_has_no_seam(dotwork):
    dotwork.run("forest", "--tileable", points=300, world=120, pixels=500, formats="png")
    picture = pixels(dotwork.out / "forest.png")
    for rows in picture, picture.transpose(1, 0, 2):
        roughest = abs(np.diff(rows, axis=0)).mean(axis=(1, 2)).max()
        assert abs(rows[0] - rows[-1]).mean() < 1.2 * roughest < abs(rows[0] - rows[100]).mean()


@pytest.mark.parametrize(
    "kinds, status, message",
    [
        ("list: [{name: a, sprite: gone.png}]", 2, "gone.png: No such file"),
        ("list: [{name: a, sprite: connifer}]", 2, "did you mean 'conifer'"),
        ("list: [{name: a, sprite: broken.svg}]", 1, "broken.svg is not an SVG"),
        ("exclude: white.png, list: [name: a]", 1, "exclude everything"),
        ("list: [{name: a, share: 0}, {name: b, share: 0}]", 2, "shares are all zero"),
        ("width: 20, list: [{name: a, footprint: 2}]", 1, "use at most 19 objects"),
        ("width: 54, list: [{name: a, footprint: 2, density: half.png}]", 1, "still overlap, by up to"),
    ],
)
def test_impossible_scenes_say_why(dotwork, kinds, status, message):
    dotwork.picture("white.png", [[1]])
    dotwork.picture("half.png", [[1, 0]])
    dotwork.write("broken.svg", "<svg")
    assert message in scene(dotwork, kinds, 100, formats="png", status=status).stderr
