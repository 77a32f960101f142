"""What was written or stored for a release keeps working. Its files never change: those of 1.0.0 are in
tests/release, and in its folder 1.1 those of the next, which also called itself 1.0.0."""

import json
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import BUILD, ROOT, SAMPLES, read_csv, scores, tool, unsanitized

RELEASE = ROOT / "tests/release"
SECOND = RELEASE / "1.1"
INK_FILE = SECOND / "inks.csv"
POINTS = {RELEASE: RELEASE, SECOND: SECOND / "points"}


def each_stored(pattern):
    paths = sorted(path for path in RELEASE.rglob(pattern) if path != INK_FILE)
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(RELEASE)))


def names_in(reference):
    """(heading, name) for each flag and key, and (heading, name, choice) for each choice."""
    names = set()
    for heading, rows in re.findall(r"(?m)^### (.*)\n((?:(?!#).*\n)*)", reference):
        for name, rest in re.findall(r"(?m)^\| `(.*?)` (.*)", rows):
            choices = re.search(r"\| (?:one of|any of|(?:PNG or SVG )?file, or) (.*?) \|", rest)
            names.add((heading, name))
            if choices:
                names |= {(heading, name, word) for word in choices[1].split(", ")}
    return names


@each_stored("reference.md")
def test_every_recipe_flag_stage_key_and_choice_is_still_there(dotwork, path):
    released = names_in(path.read_text())
    assert {("`cmyk`", "--gamma"), ("kinds", "list[].vary", "both")} < released
    assert released - names_in(dotwork("reference").stdout) == set()


@each_stored("recipes/*.yaml")
def test_a_released_recipe_runs_and_its_csv_keeps_its_columns(dotwork, path):
    name = path.stem
    shutil.copytree(path.parent, dotwork.folder / "recipes")
    (dotwork.folder / "samples").symlink_to(SAMPLES)
    small = {
        "restyle": [],
        "render-tile": ["--size", 4],
        "animation": ["--points", 99, "--frames", "samples/orbit/0[0-2].png"],
        "samples": ["--points", 99, "--dimensions", 3],
    }
    table = dotwork.points(f"recipes/{name}.yaml", *small.get(name, ["--points", 99]))
    assert len(table["u"]) >= 16 and table["uv"].min() >= 0 and table["uv"].max() < 1

    stored = POINTS[path.parents[1]] / f"{name}.csv"
    if stored.exists():
        old, new = (
            path.read_text().split("\n")[0].split(",") for path in (stored, dotwork.out / stored.name)
        )
        assert new[: len(old)] == old


@each_stored("*.csv")
def test_a_released_csv_opens_whole(dotwork, path):
    old, new = read_csv(path), dotwork.points("restyle", csv=path)
    rows = old.get("frame", 0 * old["u"]) == 0
    for column in {"id", "u", "v", "group", "tone"} & old.keys():
        assert new[column] == pytest.approx(old[column][rows], abs=1e-7)
    for column in {"ink_opaque", "ink_hidden", "page_width", "page_height", "page_margin"} & old.keys():
        assert new[column] == pytest.approx(old[column][rows])
    for column in {"ink", "paper"} & old.keys():
        assert list(new[column]) == list(old[column][rows]) and list(new["color"]) == list(old["color"][rows])


def layers(path):
    """For each ink: its attributes, and each dot's x, y and width."""
    found = []
    for layer in ElementTree.parse(path).findall("{*}g"):
        dots = [
            (int(x), int(y), float(run.get("stroke-width")))
            for run in layer
            for x, y in re.findall(r"M(\d+) (\d+)", run.get("d"))
        ]
        found.append((layer.attrib, np.array(sorted(dots))))
    return found


@each_stored("*.svg")
def test_a_released_csv_draws_as_it_did(dotwork, path):
    dotwork.run("restyle", csv=path.with_suffix(".csv"), formats="svg")
    for (old_ink, old), (new_ink, new) in zip(layers(path), layers(dotwork.out / "restyle.svg"), strict=True):
        assert new_ink == old_ink and new == pytest.approx(old, rel=0.004, abs=2)


def test_a_released_ink_file_opens_whole(dotwork):
    job = {"ink-file": INK_FILE, "inks": '[Walnut, "Gel, white", Sépia]', "paper": "kraft"}
    image = dotwork.picture("inks.png", np.array([[(93, 67, 44), (250, 250, 250), (112, 66, 20)]]) / 255)
    table = dotwork.points("riso", points=300, image=image, **job)
    assert set(zip(table["ink"], table["color"], table["ink_opaque"], strict=True)) == {
        ("Walnut", "#5d432c", 0),
        ("Gel, white", "#fafafa", 1),
        ("Sépia", "#704214", 0),
    }


@each_stored("machines/*.yaml")
def test_a_released_machine_profile_gives_the_commands_that_it_did(dotwork, path):
    kind = "hpgl" if "language: hpgl" in path.read_text() else "gcode"
    recipe = dotwork.write(
        "a.yaml",
        json.dumps(
            {
                "stages": [
                    {"read": {"path": str(POINTS[SECOND] / "riso.csv")}},
                    {"plotter": {"machine": str(path), "pen": "15mm", "formats": kind}},
                ]
            }
        ),
    )
    dotwork.run(recipe)
    old, new = (
        re.sub(r"(?m)^\(.*\n|^; .*\n", "", file.read_text())
        for file in (path.with_suffix(f".{kind}"), dotwork.out / f"a.{kind}")
    )
    assert len(old) > 500 and new == old


@unsanitized
@pytest.mark.parametrize("header", [RELEASE, SECOND, ROOT / "kernels"], ids=["1.0.0", "1.1", "now"])
def test_a_released_program_works_with_todays_library(dotwork, header):
    shutil.copy(RELEASE / "example.c", dotwork.folder)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I", header, f"-Wl,-rpath,{BUILD}"]
    tool("cc", *flags, "example.c", BUILD / "libfsot.so.1", "-o", "example", cwd=dotwork.folder)
    dotwork.write("points.csv", tool(dotwork.folder / "example"))
    assert scores(dotwork, "points.csv")["mean"]["grain"] < -22


@each_stored("fsot.h")
def test_the_librarys_structs_and_constants_stay_put(dotwork, path):
    text = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
    figures = re.findall(r"\bFSOT_[A-Z0-9_]+\b", "".join(re.findall(r"enum \{.*?\}", text, re.S)))
    for body, name in re.findall(r"struct \{(.*?)\} (\w+);", text, re.S):
        body = re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body)
        fields = set(re.findall(r"(\w+)(?:\[\d+\])?[,;]", body)) - {"reserved"}
        figures += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in fields)]
    lines = "".join(f'printf("%ld,", (long){figure});' for figure in figures)
    dotwork.write("layout.c", f"#include <fsot.h>\n#include <stdio.h>\nint main(void) {{ {lines} }}")

    found = []
    for header in path.parent, ROOT / "kernels":
        tool("cc", "-I", header, "layout.c", "-o", "layout", cwd=dotwork.folder)
        found.append(dict(zip(figures, json.loads(f"[{tool(dotwork.folder / 'layout')[:-1]}]"), strict=True)))
    assert len(found[0]) > 70 and found[1] == found[0]


def test_the_program_and_the_library_have_one_version_that_no_release_had(dotwork):
    headers = [ROOT / "kernels/fsot.h", *RELEASE.rglob("fsot.h")]
    now, *before = (re.search(r'FSOT_VERSION "(.*)"', path.read_text())[1] for path in headers)
    assert now in dotwork("--version").stdout.split() and now not in before
