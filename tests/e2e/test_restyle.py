"""A CSV holds all that its drawing needs."""

import numpy as np
import pytest
from helpers import SAMPLES, difference, pixels, read_csv

VARIED = ["--set", "dots.min_diameter=1mm", "--set", "dots.max_diameter=6mm"]


@pytest.mark.parametrize(
    "recipe, words",
    [
        ("cmyk", []),
        ("cmyk", ["--paper", "kraft"]),
        ("cmyk", ["--only", "MK", "--page", "A5", "--margin", "2cm"]),
        ("cmyk", ["--inks", "[[red, red, true], [white, white, false], blue]", "--paper", "grey"]),
        ("mono", ["--points", 1]),
        ("riso", VARIED),
        ("white-on-black", []),
        ("colors", ["--domain", "toroidal"]),
        ("colors", ["--domain", "toroidal", "--set", "dots.margin=0"]),
        ("progressive", ["--first", 100]),
        ("progressive", ["--first", 100, "--set", "dots.diameter=5mm"]),
        ("plotter", ["--pen", "4mm", "--set", "optimize.domain=toroidal", "--margin", 0]),
    ],
)
def test_a_csv_redraws_the_same_picture(dotwork, recipe, words):
    drawer = "plotter" if recipe == "plotter" else "dots"
    dotwork(
        "run",
        recipe,
        "--points",
        700,
        *words,
        "--set",
        f"{drawer}.dpi=60",
        "--formats",
        "csv,png",
        "--quality",
        "draft",
    )
    dotwork.run("restyle", csv=dotwork.out / f"{recipe}.csv", dpi=60, formats="png,csv")
    assert abs(pixels(dotwork.out / f"{recipe}.png") - pixels(dotwork.out / "restyle.png")).max() < 0.1

    first, second = (read_csv(dotwork.out / f"{name}.csv") for name in (recipe, "restyle"))
    assert first.keys() == second.keys()
    for column, values in first.items():
        assert (
            (second[column] == values).all()
            if values.dtype.kind == "U"
            else abs(second[column] - values).max() < 0.005
        )


def test_a_frame_of_a_clip_is_redrawn_the_same(dotwork):
    dotwork.run(
        "animation", frames=SAMPLES / "orbit/0[0-2].png", points=300, grow=0.5, dpi=50, formats="csv,png"
    )
    dotwork.run("restyle", "--set", "read.frame=1", csv="output/animation.csv", dpi=50, formats="png")
    assert abs(pixels(dotwork.out / "animation-0001.png") - pixels(dotwork.out / "restyle.png")).max() < 0.1


def test_flags_replace_what_the_csv_says(dotwork):
    dotwork.points("cmyk", *VARIED, points=200, only="K", page="A6", margin=0)
    table = dotwork.points("restyle", csv="output/cmyk.csv", diameter="2mm", only="all", width="30cm")
    assert set(table["radius"]) == {1} and set(table["ink_hidden"]) == {0}
    assert table["x"] == pytest.approx(10 + 280 * table["u"], abs=1e-3)


def test_another_prefix_of_a_progressive_set_keeps_the_tone(dotwork):
    whole = dotwork.points("progressive", points=400)["radius"]
    dotwork.points("progressive", points=400, first=100)
    table = dotwork.points("restyle", "--set", "dots.first=25", csv="output/progressive.csv")
    assert table["radius"] == pytest.approx(4 * whole, rel=1e-3)


def test_a_csv_can_be_restyled(dotwork):
    table = dotwork.points("restyle", inks="red,green,blue,ink=#123456", diameter="2pt", width="4in")
    assert table["color"][-1] == "#123456" and table["radius"] == pytest.approx(25.4 / 72, abs=0.002)


def test_a_csv_without_rows_is_warned_of(dotwork):
    done = dotwork.run("restyle", csv=dotwork.write("p.csv", "id,u,v\n"), dpi=10, formats="png")
    assert "p.csv has a header but no points" in done.stderr and np.all(
        pixels(dotwork.out / "restyle.png") == 1
    )


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("mono", {"mark": "dash", "points": 700}),
        ("cmyk", {"mark": "square", "points": 700}),
        ("cmyk", {"shape": SAMPLES / "star.svg", "points": 300, "set": "dots.align=random"}),
        ("line", {"pen": "2mm", "inks": "red,black"}),
        ("line", {"pen": "2mm", "smooth": 1}),
        ("cells", {"pen": "2mm"}),
        ("cells", {"pen": "2mm", "diagram": "delaunay", "inks": "red,black"}),
        ("plotter", {"pen": "2mm", "mark": "dash"}),
        ("plotter", {"pen": "1mm", "mark": "circle", "diameter": "7mm"}),
        ("plotter", {"pen": "1mm", "mark": "spiral", "diameter": "7mm"}),
    ],
)
def test_every_mark_is_redrawn_as_it_was(dotwork, recipe, flags):
    drawer = "dots" if recipe in ("mono", "cmyk") else recipe
    dotwork.run(recipe, "--set", f"{drawer}.dpi=60", formats="csv,png", name="first", **flags)
    for source, name in ("first", "second"), ("second", "third"):
        dotwork.run("restyle", csv=f"output/{source}.csv", dpi=60, formats="png,csv", name=name)
        assert difference(pixels(dotwork.out / "first.png"), pixels(dotwork.out / f"{name}.png")) < 0.001


@pytest.mark.parametrize("look", ["mosaic", "hatched"])
def test_filled_cells_are_refused_by_name(dotwork, look):
    dotwork.points("cells", look=look, points=90, pen="2mm")
    assert look in dotwork.run("restyle", csv="output/cells.csv", dpi=20, status=2).stderr
    dotwork.run("restyle", csv="output/cells.csv", mark="dot", dpi=20)


def test_a_mark_can_be_replaced(dotwork):
    assert set(dotwork.points("mono", mark="dash", points=90)["mark"]) == {"dash"}
    assert "mark" not in dotwork.points("restyle", csv="output/mono.csv", mark="dot")
