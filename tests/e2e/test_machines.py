"""G-code and HPGL, profiles, pens and the plotting time."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import SAMPLES, optional, read_csv, under
from plots import Replay, furthest_apart, hpgl_strokes, svg_strokes

COLOUR = {"image": SAMPLES / "astronaut.png", "inks": "blue,yellow,red"}
MARKS = {"grbl-servo": lambda state: state["S"] > 0, "grbl-z": lambda state: state["Z"] <= 0}
MARKS["grbl-laser"] = MARKS["grbl-servo"]
PROFILE = "bed: 300x250mm\npen_up: M5\npen_down: M3 S9\nend: M2\n"


def from_bottom_left(layers, height):
    return [np.conj(stroke) + 1j * height for layer in layers for stroke in layer]


@pytest.mark.parametrize(
    "recipe, flags, machine",
    [
        ("plotter", {"pen": "5mm"}, "grbl-servo"),
        ("plotter", {"pen": "4mm", "mark": "circle"}, "grbl-z"),
        ("plotter", {"pen": "3mm", "mark": "spiral"}, "grbl-servo"),
        ("plotter", {"pen": "3mm", "mark": "dash"}, "grbl-z"),
        ("plotter", {"pen": "2mm", "shape": SAMPLES / "star.svg"}, "grbl-servo"),
        ("line", {"points": 400, "smooth": 1}, "grbl-z"),
        ("cells", {"points": 300}, "grbl-servo"),
        ("cells", {"points": 30, "look": "hatched", "pen": "2mm"}, "grbl-z"),
    ],
)
def test_machines_draw_what_the_svg_holds(dotwork, recipe, flags, machine):
    dotwork.run(recipe, page="A5", formats="svg,gcode,hpgl", machine=machine, name="a", **COLOUR, **flags)
    layers = svg_strokes(dotwork.out / "a.svg", "0.15mm")
    drawn, firsts = from_bottom_left(layers, 210), np.cumsum(list(map(len, layers)))
    has_arcs = flags.get("mark") in ("circle", "spiral")

    replay = Replay(dotwork.out / "a.gcode", MARKS[machine])
    assert furthest_apart(replay.strokes, drawn) < (0.008 if has_arcs else 0.002)
    assert replay.pauses == list(firsts[:2]) and replay.feeds == {1500} and not replay.hot_travels

    pens, strokes = zip(*hpgl_strokes(dotwork.out / "a.hpgl"), strict=True)
    assert furthest_apart(strokes, drawn) < 0.025
    assert list(np.cumsum(np.bincount(pens)[1:])) == list(firsts)


def test_a_laser_is_off_whenever_it_travels_pauses_or_ends(dotwork):
    dotwork.run("cells", points=200, machine="grbl-laser", formats="svg,gcode", **{"refill-length": "1000mm"})
    replay = Replay(dotwork.out / "cells.gcode", MARKS["grbl-laser"])
    assert replay.pauses and len(replay.strokes) > 200 and not replay.hot_travels
    assert (
        "takes 1 pen, and"
        in dotwork.run("line", machine="grbl-laser", formats="gcode", status=2, **COLOUR).stderr
    )


@pytest.mark.parametrize(
    "keys, place",
    [
        ("units: in", lambda z: np.conj(z) + 210j),
        ("origin: top-left", np.conj),
        ("origin: top-left\ny_down: true", lambda z: z),
        ("origin: top-right", lambda z: np.conj(z) - 148),
        ("origin: bottom-right", lambda z: np.conj(z) - 148 + 210j),
        ("origin: centre", lambda z: np.conj(z) - 74 + 105j),
    ],
)
def test_a_profile_sets_the_units_the_origin_and_the_speed(dotwork, keys, place):
    dotwork.write("mine.yaml", f"{PROFILE}draw_speed: 40\n{keys}\n")
    done = dotwork.run("line", points=50, page="A5", machine="mine.yaml", formats="svg,gcode")
    replay = Replay(dotwork.out / "line.gcode", MARKS["grbl-laser"])
    ((line,),) = svg_strokes(dotwork.out / "line.svg")
    assert abs(replay.strokes[0] - place(line)).max() < 0.002
    assert list(replay.feeds) == pytest.approx([2400], abs=2) and "40 mm/s drawing" in done.stdout


def test_a_drawing_must_stay_on_the_bed(dotwork):
    dotwork.write("mine.yaml", PROFILE)
    words = {"points": 60, "machine": "mine.yaml", "formats": "svg,gcode"}
    assert "leaves the bed of mine.yaml" in dotwork.run("line", width="400mm", status=2, **words).stderr
    assert (
        "leaves the bed"
        in dotwork("check", "plotter", "--pen", "9mm", "--page", "A1", "--formats", "hpgl", status=2).stderr
    )
    assert not dotwork.out.exists()

    # An upright page is turned to fit, and one that is too large will do if its ink is on the bed.
    assert "is turned" in dotwork.run("line", "--fill", page="A4 portrait", **words).stdout
    ((line,),), replay = (
        svg_strokes(dotwork.out / "line.svg"),
        Replay(dotwork.out / "line.gcode", MARKS["grbl-laser"]),
    )
    assert abs(replay.strokes[0] - (line.imag + 1j * line.real)).max() < 0.002
    dotwork.run(
        "line",
        image=dotwork.picture("corner.png", np.kron([[1, 1], [0.5, 1]], np.ones((9, 9)))),
        width="400mm",
        **words,
    )
    stroke = Replay(dotwork.out / "line.gcode", MARKS["grbl-laser"]).strokes[0]
    assert 0 < min(stroke.real.min(), stroke.imag.min()) and abs(stroke.imag).max() < 250


@pytest.mark.parametrize(
    "flags, words",
    [
        ({"machine": "grbl-laser"}, ["grbl-laser", "$32=1", "feed hold"]),
        ({}, ["grbl-servo", "servo fork", "laser"]),
    ],
)
def test_the_header_and_the_summary_say_what_the_machine_needs(dotwork, flags, words):
    summary = dotwork.run("plotter", pen="6mm", formats="gcode", **flags).stdout
    header = (dotwork.out / "plotter.gcode").read_text().split("G21")[0].replace("\n;", "")
    assert all(word in summary and word in header for word in words)


def test_a_profiles_words_stay_within_comments(dotwork):
    dotwork.write("a!b.yaml", PROFILE + f'about: "x?\\nM3 S1000 (~) é"\nneeds: {"y" * 300}\n')
    dotwork.run("plotter", pen="6mm", formats="gcode", machine="a!b.yaml")
    header = (dotwork.out / "plotter.gcode").read_text().split("G21")[0]
    assert re.fullmatch(r"(;[\w ,.]{1,78}\n)+", header, re.A) and header.count("y") > 300


def test_a_laser_stays_on_each_tap_long_enough_to_burn(dotwork):
    done = dotwork.run("plotter", pen="4mm", machine="grbl-laser", formats="gcode")
    replay = Replay(dotwork.out / "plotter.gcode", MARKS["grbl-laser"])
    (feed,) = replay.feeds
    seconds = [abs(np.diff(stroke)).sum() / (feed / 60) for stroke in replay.strokes]
    assert seconds == pytest.approx([0.03] * len(seconds), rel=0.05) and not done.stderr

    dotwork.write("mine.yaml", PROFILE.replace("M3", "M4"))
    assert "tap_time" in dotwork.run("plotter", pen="4mm", machine="mine.yaml", formats="gcode").stderr


def test_a_profiles_lines_can_name_the_pen(dotwork):
    dotwork.write("mine.yaml", PROFILE + 'pen_change: "M0 Pen {pen} {name} {move.axes[0].max}"\n')
    dotwork.run("plotter", pen="6mm", formats="gcode", machine="mine.yaml", **COLOUR)
    changes = re.findall("M0 .*", (dotwork.out / "plotter.gcode").read_text())
    assert changes == ["M0 Pen 2 red {move.axes[0].max}", "M0 Pen 3 blue {move.axes[0].max}"]


@pytest.mark.parametrize("mark", ["tap", "circle", "spiral", "dash", "square"])
def test_marks_stay_on_a_page_with_no_margin(dotwork, mark):
    image = dotwork.picture("dark.png", np.full((20, 20), 0.1))
    dotwork.run("plotter", image=image, width="60mm", margin=0, pen="2mm", mark=mark, formats="svg,gcode")
    replayed = Replay(dotwork.out / "plotter.gcode", MARKS["grbl-servo"]).strokes
    for strokes in replayed, *svg_strokes(dotwork.out / "plotter.svg"):
        places = np.concatenate(strokes).view(float)
        assert -0.002 < places.min() < 2 and 58 < places.max() < 60.002


@pytest.mark.parametrize("page", ["A4 landscape", "A4 portrait", "A3 landscape", "A3 portrait"])
def test_the_hp7475a_gets_the_steps_that_vpype_sends_it(dotwork, page):
    done = dotwork.run(
        "plotter", "--fill", pen="8mm", mark="dash", page=page, margin="22mm", formats="svg,hpgl"
    )
    turn = "--landscape" * ("landscape" in page)
    optional("vpype_cli").execute(
        f"read '{dotwork.out}/plotter.svg' write --device hp7475a --page-size {page[:2].lower()} {turn} "
        f"--absolute --quiet '{dotwork.out}/theirs.hpgl'"
    )
    ours, theirs = (
        np.array(re.findall(r"(\d+),(\d+)", (dotwork.out / name).read_text()), int)
        for name in ("plotter.hpgl", "theirs.hpgl")
    )
    assert len(ours) > 100 and abs(ours - theirs[:-1]).max() <= 1 and not done.stderr


def test_the_hp7475a_stays_within_its_limits_for_each_paper(dotwork):
    words = {"pen": "5mm", "mark": "circle", "formats": "hpgl"}
    for page, limits in ("A4", [11040, 7721]), ("A3", [16158, 11040]):
        assert not dotwork.run("plotter", "--fill", page=page, **words).stderr
        steps = np.array(re.findall(r"PA(.+),(.+);", (dotwork.out / "plotter.hpgl").read_text()), int)
        assert steps.min() >= 0 and (steps <= limits).all()

    done = dotwork.run("plotter", "--fill", page="A4", margin="2mm", **words)
    assert "needs larger paper" in done.stderr and "load paper of 420 x 297" in done.stdout


@pytest.mark.parametrize(
    "recipe, flags",
    [
        ("plotter", {"pen": "6mm", "refill-dots": 50, **COLOUR}),
        ("line", {"points": 200, "refill-length": "40cm"}),
    ],
)
def test_the_svg_has_a_layer_that_pauses_for_each_refill(dotwork, recipe, flags):
    dotwork.run(recipe, formats="svg,gcode", **flags)
    replay = Replay(dotwork.out / f"{recipe}.gcode", MARKS["grbl-servo"])
    layers = svg_strokes(dotwork.out / f"{recipe}.svg")
    assert list(np.cumsum([len(layer) for layer in layers])[:-1]) == replay.pauses and len(layers) > 4

    label = "{http://www.inkscape.org/namespaces/inkscape}label"
    names = [
        layer.get(label).split()[0] for layer in ElementTree.parse(dotwork.out / f"{recipe}.svg").getroot()
    ]
    assert names == ["1"] + [f"!{number + 2}" for number in range(len(replay.pauses))]


def test_names_cannot_add_a_command(dotwork):
    names = ["a; G0 X999", "b) M3 S1000 (", "c;PD;!~?\u2028\x85é%M3"]
    inks = json.dumps(
        [{"name": name, "color": ink} for name, ink in zip(names, ["blue", "yellow", "red"], strict=True)]
    )
    files = []
    for name, own in ("plain", COLOUR["inks"]), ("x\nG0 X998", inks):
        dotwork.run("plotter", pen="6mm", formats="gcode,hpgl", image=COLOUR["image"], inks=own, name=name)
        files.append([(dotwork.out / f"{name}.{kind}").read_text() for kind in ("gcode", "hpgl")])
    assert [re.sub(r"(?m)^; [\w ,.'-]*$", "", text, flags=re.A) for text in files[1]] == [
        re.sub(r"(?m)^;.*", "", text) for text in files[0]
    ]


def test_each_pen_has_its_width_and_its_file(dotwork):
    words = {"formats": "svg,gcode,hpgl,csv", "pens": "2mm,4mm,3mm", "file-per-pen": True, **COLOUR}
    dotwork.run("plotter", **words)
    table = read_csv(dotwork.out / "plotter.csv")
    for number, ink, width in (1, "yellow", 4), (2, "red", 3), (3, "blue", 2):
        stem, own = dotwork.out / f"plotter-pen-{number}-{ink}", table["ink"] == ink
        assert (
            set(table["radius"][own]) == {width / 2}
            and f'stroke-width="{width}"' in stem.with_suffix(".svg").read_text()
        )
        replay = Replay(stem.with_suffix(".gcode"), MARKS["grbl-servo"])
        assert len(replay.strokes) == own.sum() and not replay.pauses
        assert [pen for pen, _ in hpgl_strokes(stem.with_suffix(".hpgl"))] == [number] * own.sum()


def test_a_pen_pauses_after_so_many_dots_or_so_far(dotwork):
    dotwork.run("plotter", pen="6mm", formats="gcode", **{"refill-dots": 100})
    replay = Replay(dotwork.out / "plotter.gcode", MARKS["grbl-servo"])
    assert replay.pauses == list(range(100, len(replay.strokes), 100)) != []

    dotwork.run("line", points=300, formats="gcode,svg", **{"refill-length": "50cm"})
    replay = Replay(dotwork.out / "line.gcode", MARKS["grbl-servo"])
    lengths = [abs(np.diff(stroke)).sum() for stroke in replay.strokes]
    assert lengths[:-1] == pytest.approx([500] * len(replay.pauses), abs=0.07) and 0 < lengths[-1] < 500.07
    dotwork.run("line", points=300, formats="svg")
    unbroken = from_bottom_left(svg_strokes(dotwork.out / "line.svg"), 210)
    assert furthest_apart([np.concatenate(replay.strokes)], unbroken) < 0.002


def minutes_of(summary):
    hours, minutes = re.search(r"takes about (\d+) h (\d+) min", summary).groups()
    return 60 * int(hours) + int(minutes)


@pytest.mark.parametrize(
    "recipe, time, minutes, flags",
    [
        ("plotter", "1h", 60, {}),
        ("plotter", "0:40:00", 40, {"fit-time": "enlarge"}),
        ("plotter", "1h 10min", 70, COLOUR | {"pen": "1mm", "fit-time": "enlarge"}),
        ("plotter", "30min", 30, COLOUR | {"pen": "1mm"}),
        ("plotter", "10min", 10, {"mark": "circle"}),
        ("plotter", "15min", 15, {"mark": "spiral", "diameter": "2.5mm"}),
        ("plotter", "15min", 15, {"mark": "dash"}),
        ("plotter", "15min", 15, {"mark": "square"}),
        ("plotter", "15min", 15, {"shape": SAMPLES / "star.svg"}),
        ("line", "10min", 10, {"pen": "0.7mm"}),
        ("flow", "20min", 20, {"pen": "0.5mm"}),
    ],
)
def test_a_plot_fits_its_time_as_replayed(dotwork, recipe, time, minutes, flags):
    done = dotwork.run(recipe, time=time, formats="gcode", **flags)
    strokes = Replay(dotwork.out / f"{recipe}.gcode", MARKS["grbl-servo"]).strokes
    travel = sum(abs(after[0] - before[-1]) for before, after in zip(strokes, strokes[1:], strict=False))
    seconds = sum(abs(np.diff(stroke)).sum() / 25 + 0.25 for stroke in strokes) + travel / 75
    assert minutes_of(done.stdout) == pytest.approx(seconds / 60 + 0.5, abs=0.6)
    assert 0.92 * minutes < seconds / 60 <= minutes and not done.stderr


def test_a_short_plot_keeps_edges_and_the_middle_and_says_what_it_left_out(dotwork):
    """Like squares on white, one in the middle and one in a corner."""
    picture = np.ones((300, 300))
    picture[105:195, 105:195] = picture[205:295, 205:295] = 0.3
    job = {"image": dotwork.picture("squares.png", picture), "gamma": 1, "formats": "csv,svg"}
    whole, short = dotwork.points("plotter", **job), dotwork.points("plotter", time="15min", **job)
    assert set(short["radius"]) == set(whole["radius"]) and under(picture < 1, short["uv"]).all()

    depth = 45 - abs(300 * short["uv"] - 150).max(axis=1)
    rim, core = ((depth > 0) & (depth < 3)).sum() / (90**2 - 84**2), (depth > 15).sum() / 60**2
    assert rim > 1.8 * core and (depth > 0).sum() > 2 * (depth < 0).sum()

    said = dotwork.run("plotter", time="15min", **job).stdout
    share, hours, minutes = re.search(r"(\d+)% of the ink is left out.* (\d+) h (\d+) min", said).groups()
    assert 1 - int(share) / 100 == pytest.approx(len(short["x"]) / len(whole["x"]), abs=0.01)
    whole_minutes = minutes_of(dotwork.run("plotter", **job).stdout)
    assert 60 * int(hours) + int(minutes) == pytest.approx(whole_minutes, abs=2)
    assert "the drawing is faint" in dotwork.run("plotter", time="1s", **job).stderr


def test_ample_time_changes_nothing(dotwork):
    assert (
        dotwork.points("plotter", pen="3mm")["uv"] == dotwork.points("plotter", pen="3mm", time="9h")["uv"]
    ).all()


@pytest.mark.parametrize("pen, width", [("0.7mm", "90mm"), ("0.1mm", "39mm")])
def test_every_tap_survives_vpypes_usual_steps(dotwork, pen, width):
    taps = dotwork.points("plotter", pen=pen, width=width, formats="svg,csv", quality="normal")
    (kept,) = svg_strokes(dotwork.out / "plotter.svg", "1mm", "linemerge linesort reloop linesimplify")
    assert min(abs(np.diff(stroke)).sum() for stroke in kept) > 0.05
    if pen == "0.7mm":
        assert len(kept) == len(taps["x"])

    # Taps that touch may be merged, but ink still lies on each.
    shapely = optional("shapely")
    tree = shapely.STRtree([shapely.LineString(np.c_[stroke.real, stroke.imag]) for stroke in kept])
    assert tree.query_nearest(shapely.points(taps["x"], taps["y"]), return_distance=True)[1].max() < 0.051


@pytest.mark.parametrize(
    "flags, profile, message",
    [
        ({"machine": "grbl-sevro"}, "", "did you mean 'grbl-servo'"),
        ({"machine": "hp7475a"}, "", "reads hpgl, not gcode"),
        ({"formats": "hpgl", "refill-dots": 5}, "", "no lines for a pause"),
        ({"pens": "1mm,2mm"}, "", "1 inks, but 2 pens"),
        ({"time": "5min", "fit-time": "enlarge"}, "", "takes at least"),
        ({"time": "1m 2h"}, "", "is not a time"),
        ({"time": "1h", "mark": "dash", "fit-time": "enlarge"}, "", "only round dots"),
        ({}, "bed: 300x300mm\npen_up: M5\n", "'pen_down' needs a value"),
        ({}, PROFILE + "unit: mm\n", "mine.yaml:5:1: unknown key 'unit'; did you mean 'units'"),
        ({}, "[", "mine.yaml:"),
        ({}, PROFILE + "pause: M0 {colour}\n", "mine.yaml:5:8: pause: unknown field {colour}"),
        (COLOUR, PROFILE, "no lines for pen_change"),
    ],
)
def test_what_a_machine_cannot_do_is_refused(dotwork, flags, profile, message):
    own = {"machine": dotwork.write("mine.yaml", profile).name} if profile else {}
    assert message in dotwork.run("plotter", status=2, **{"formats": "gcode", **own, **flags}).stderr
    assert not dotwork.out.exists()
