"""Recipes that use stages twice or in odd orders, and the rules that the engine keeps."""

import json
import re
import subprocess

import numpy as np
import pytest
from helpers import BUILD, PROGRAM, ROOT, SAMPLES, read_csv, tool

LOAD = f"load: {{path: {SAMPLES / 'coffee.png'}, crop: [200, 80, 90, 60]}}"
FRAMES = f"frames: {{path: '{SAMPLES}/orbit/0[0-2].png'}}"


def recipe(dotwork, *stages, name="r"):
    return dotwork.write(f"{name}.yaml", "stages:\n" + "".join(f"  - {stage}\n" for stage in stages))


def drawn(dotwork, *stages):
    dotwork.run(recipe(dotwork, *stages))
    return read_csv(dotwork.out / "r.csv")


def refusal(dotwork, *words, status=2):
    checked, ran = (dotwork(command, *words, status=status).stderr for command in ("check", "run"))
    assert checked == ran and not dotwork.out.exists()
    return checked


def test_classes_keep_the_inks_they_were_made_from(dotwork):
    stages = (
        LOAD,
        "separate",
        "mixtures",
        "separate: {inks: black}",
        "optimize: {points: 300}",
        "dots: {formats: csv}",
    )
    assert {"magenta", "yellow"} <= set(drawn(dotwork, *stages)["ink"])


def test_two_prints_are_each_what_they_would_be_alone(dotwork):
    prints = [
        (
            f"separate: {{inks: {inks}, sharpen: 1}}",
            "mixtures",
            f"optimize: {{{size}}}",
            f"dots: {{formats: csv, {keys}}}",
        )
        for inks, size, keys in [
            ("black", "diameter: 9mm", "page: A6, suffix: a"),
            ("cmyk", "diameter: 7mm", "suffix: b"),
        ]
    ]
    dotwork.run(recipe(dotwork, LOAD, *prints[0], *prints[1]), out="both")
    for stages, name in zip(prints, ("r-a.csv", "r-b.csv"), strict=True):
        dotwork.run(recipe(dotwork, LOAD, *stages))
        assert (dotwork.out / name).read_bytes() == (dotwork.folder / "both" / name).read_bytes()


@pytest.mark.parametrize(
    "classes", [["colors"], ["progressive"], [LOAD, "separate: {sharpen: 1}", "mixtures"]]
)
def test_two_solvers_keep_their_own_counts(dotwork, classes):
    both = (
        "optimize: {points: 100}",
        "csv: {suffix: small}",
        "optimize: {points: 900}",
        "csv: {suffix: large}",
    )
    dotwork.run(recipe(dotwork, *classes, *both))
    for count, name in (100, "small"), (900, "large"):
        alone = drawn(dotwork, *classes, f"optimize: {{points: {count}}}", "csv")["uv"]
        assert len(alone) == count and (read_csv(dotwork.out / f"r-{name}.csv")["uv"] == alone).all()


def test_a_still_and_a_clip_share_a_recipe(dotwork):
    clip = FRAMES, "separate: {inks: red}", "mixtures", "windows", "animate: {points: 50}"
    still = "colors", "optimize: {points: 70}", "dots: {formats: csv}", "film: {formats: csv, suffix: clip}"
    assert len(drawn(dotwork, *clip, *still)["u"]) == 70
    assert set(read_csv(dotwork.out / "r-clip.csv")["ink"]) == {"red"}


@pytest.mark.parametrize("groups", [[1, 1], [1, 1, 2], [1]])
def test_tone_comes_from_each_points_own_picture(dotwork, groups):
    dotwork.picture("dark.png", [[0.2]])
    dotwork.picture("light.png", [[0.8]])
    halves = "{box: [0.5, 1], target: dark.png}, {box: [0, 0.5], target: light.png}"
    entries = f"[{{target: [dark.png, light.png]}}, {halves}]"
    sized = "dots: {formats: csv, min_diameter: 1mm, max_diameter: 3mm}"
    table = drawn(dotwork, f"classes: {{groups: {groups}, list: {entries}}}", "optimize: {points: 40}", sized)
    assert table["tone"] == pytest.approx([0.2] * 20 + [0.8] * 20)
    assert 2 * table["radius"] == pytest.approx(1 + 2 * table["tone"], abs=0.01)


@pytest.mark.parametrize(
    "classes, aspect",
    [
        ("classes: {aspect: 3, list: [weight: 1]}", 3),
        ("kinds: {width: 40, depth: 10, list: [a]}", 4),
        ("colors", 2),
    ],
)
def test_a_mask_gives_its_aspect_only_where_there_is_none(dotwork, classes, aspect):
    dotwork.picture("mask.png", np.ones((4, 8)))
    table = drawn(
        dotwork, classes, "optimize: {points: 30, mask: mask.png}", "dots: {formats: csv, margin: 0}"
    )
    assert table["y"] == pytest.approx(table["v"] * 210 / aspect, abs=1e-3)


@pytest.mark.parametrize(
    "stages, message",
    [
        (
            [FRAMES, "colors: {count: 12}", "windows", "animate", "film"],
            "4:5: 'windows' needs classes made from",
        ),
        ([FRAMES, "separate", "mixtures", "optimize", "dots"], "solved by the stages windows and animate"),
        (
            ["colors", "optimize", "dots: {formats: svg}", "plotter"],
            "5:5: 'plotter' would replace output/r.svg",
        ),
        (["colors", "optimize", "dots", "press", "press"], "r-press.pdf, which 'press' on line 5 writes"),
        (["colors", "optimize", "measure", "dots: {suffix: Measure}"], "would replace output/r-measure.png"),
        (
            ["kinds: {list: [a]}", "colors: {count: 1}", "optimize", "scatter", "sprites"],
            "must come from kinds",
        ),
        (["colors", "optimize: {diameter: 1mm}", "csv"], "needs a stage that gives the page's size"),
        (["colors", "optimize", "dots: {inks: red}"], "3 groups, but only 1 inks"),
        (["colors", "optimize: {domain: disc}", "integrate"], "on the whole cube"),
        (["classes: {aspect: 0.01, list: [weight: 1]}", "optimize", "dots"], "over the limit of 5000mm"),
        (["tile: {size: 1024, spp: 64}", "header"], "over the limit of 50000000"),
    ],
)
def test_check_and_run_refuse_alike(dotwork, stages, message):
    assert message in refusal(dotwork, recipe(dotwork, *stages))


def test_check_finds_what_depends_on_the_inputs(dotwork):
    grey = dotwork.picture("grey.png", [[0.5]])
    assert "over the limit of 50000000" in refusal(
        dotwork, "cmyk", "--image", grey, "--diameter", "0.05mm", "--page", "A0"
    )
    assert "outside the picture" in refusal(
        dotwork, "cmyk", "--image", grey, "--set", "load.crop=0,0,5,5", status=1
    )
    assert "no class has" in refusal(dotwork, "samples", "--points", 3, status=1)

    crowded = "kinds: {width: 10, list: [{name: a, footprint: 0.52, density: half.png}]}"
    dotwork.picture("half.png", [[1, 0], [0, 0]])
    path = recipe(dotwork, crowded, "optimize: {points: 60}", "scatter", "instances")
    assert "still overlap" in refusal(dotwork, path, status=1)


def test_work_that_nothing_writes_is_warned_of_first(dotwork):
    path = recipe(dotwork, FRAMES, "separate", "mixtures", "windows", "animate: {points: 30}")
    for command in "check", "run":
        assert re.search(r"warning: .*6:5: 'animate' gives a clip .* film", dotwork(command, path).stderr)


def test_two_animations_share_a_folder(dotwork):
    def words(points):
        flags = f"--points {points} --formats csv --quality draft --set film.suffix=n{points}".split()
        return [PROGRAM, "run", "animation", "--frames", SAMPLES / "orbit/[01]*.png", *flags]

    runs = [subprocess.Popen(words(points), cwd=dotwork.folder) for points in (300, 500, 900)]
    assert [running.wait() for running in runs] == [0, 0, 0]
    tool(*words(900), "--out", "alone", cwd=dotwork.folder)
    assert (dotwork.out / "animation-n900.csv").read_bytes() == (
        dotwork.folder / "alone/animation-n900.csv"
    ).read_bytes()
    assert len(list(dotwork.out.iterdir())) == 3


def test_a_signal_ends_a_run_that_waits_for_its_input(dotwork):
    with subprocess.Popen(
        [PROGRAM, "run", "mono", "--image", "-"], cwd=dotwork.folder, stdin=subprocess.PIPE
    ) as running:
        running.stdin.write(bytes(1 << 20))
        running.terminate()
        assert running.wait(60) == -15


def test_scores_of_points_from_a_file_use_the_recipes_picture(dotwork):
    drawn(
        dotwork,
        LOAD,
        "separate",
        "mixtures",
        "optimize: {points: 300}",
        "dots: {formats: csv}",
        "measure: {formats: json}",
    )
    dotwork.run(
        recipe(dotwork, LOAD, "separate", "read: {path: output/r.csv}", "measure: {formats: json}", name="s")
    )
    solved, read = (json.loads((dotwork.out / f"{name}-measure.json").read_text()) for name in "rs")
    assert read["MY"] == pytest.approx(solved["MY"], abs=1e-3)


@pytest.mark.parametrize("field, compiles", [("long", True), ("int", False), ("double", False)])
def test_a_key_must_have_its_fields_type(dotwork, field, compiles):
    source = f"""#include "pipeline/formats/keys/parameter.h"
        typedef struct {{ {field} count; }} Arguments;
        const Parameter key = KEY(Arguments, count, COUNT, "1", "Help");"""
    words = ["cc", "-std=c11", "-D_GNU_SOURCE", "-fsyntax-only", "-I", ROOT, dotwork.write("key.c", source)]
    assert (subprocess.run(words, capture_output=True).returncode == 0) == compiles


@pytest.mark.skipif(not (BUILD / "kernels/cuda/backend.o").exists(), reason="built without CUDA")
def test_the_cuda_atomics_are_shared_memory_ones(dotwork):
    ptx = dotwork.folder / "backend.ptx"
    tool("nvcc", "-std=c++17", "-ptx", "-I", ROOT, ROOT / "kernels/cuda/backend.cu", "-o", ptx)
    spaces = re.findall(r"\b(?:atom|red)\.(\w+)", ptx.read_text())
    assert spaces and set(spaces) == {"shared"}
