"""What was written or stored for release 1.0.0 keeps working. Its files, in tests/release, never change."""

import json
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import BUILD, ROOT, SAMPLES, read_csv, scores, tool, unsanitized

RELEASE = ROOT / "tests/release"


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


def test_every_recipe_flag_stage_key_and_choice_is_still_there(dotwork):
    released = names_in((RELEASE / "reference.md").read_text())
    assert {("`cmyk`", "--gamma"), ("kinds", "list[].vary", "both")} < released
    assert released - names_in(dotwork("reference").stdout) == set()


@pytest.mark.parametrize("name", sorted(path.stem for path in (RELEASE / "recipes").iterdir()))
def test_a_released_recipe_runs_and_its_csv_keeps_its_columns(dotwork, name):
    shutil.copytree(RELEASE / "recipes", dotwork.folder / "recipes")
    (dotwork.folder / "samples").symlink_to(SAMPLES)
    small = {
        "restyle": [],
        "render-tile": ["--size", 4],
        "animation": ["--points", 99, "--frames", "samples/orbit/0[0-2].png"],
        "samples": ["--points", 99, "--dimensions", 3],
    }
    table = dotwork.points(f"recipes/{name}.yaml", *small.get(name, ["--points", 99]))
    assert len(table["u"]) >= 16 and table["uv"].min() >= 0 and table["uv"].max() < 1

    stored = RELEASE / f"{name}.csv"
    if stored.exists():
        old, new = (
            path.read_text().split("\n")[0].split(",") for path in (stored, dotwork.out / stored.name)
        )
        assert new[: len(old)] == old


@pytest.mark.parametrize("path", sorted(RELEASE.glob("*.csv")), ids=lambda path: path.stem)
def test_a_released_csv_opens_whole(dotwork, path):
    old, new = read_csv(path), dotwork.points("restyle", csv=path)
    rows = old.get("frame", 0 * old["u"]) == 0
    for column in {"id", "u", "v", "group", "tone"} & old.keys():
        assert new[column] == pytest.approx(old[column][rows], abs=1e-7)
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


@pytest.mark.parametrize("path", sorted(RELEASE.glob("*.svg")), ids=lambda path: path.stem)
def test_a_released_csv_draws_as_it_did(dotwork, path):
    dotwork.run("restyle", csv=path.with_suffix(".csv"), formats="svg")
    for (old_ink, old), (new_ink, new) in zip(layers(path), layers(dotwork.out / "restyle.svg"), strict=True):
        assert new_ink == old_ink and new == pytest.approx(old, rel=0.004, abs=2)


@unsanitized
@pytest.mark.parametrize("header", [RELEASE, ROOT / "kernels"], ids=["built then", "built now"])
def test_a_released_program_works_with_todays_library(dotwork, header):
    shutil.copy(RELEASE / "example.c", dotwork.folder)
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I", header, f"-Wl,-rpath,{BUILD}"]
    tool("cc", *flags, "example.c", BUILD / "libfsot.so.1", "-o", "example", cwd=dotwork.folder)
    dotwork.write("points.csv", tool(dotwork.folder / "example"))
    assert scores(dotwork, "points.csv")["mean"]["grain"] < -22


def test_the_librarys_structs_and_constants_stay_put(dotwork):
    text = re.sub(r"/\*.*?\*/", "", (RELEASE / "fsot.h").read_text(), flags=re.S)
    figures = re.findall(r"\bFSOT_[A-Z0-9_]+\b", "".join(re.findall(r"enum \{.*?\}", text, re.S)))
    for body, name in re.findall(r"struct \{(.*?)\} (\w+);", text, re.S):
        fields = set(re.findall(r"(\w+)(?:\[\d+\])?[,;]", body)) - {"reserved"}
        figures += [f"sizeof({name})", *(f"offsetof({name}, {field})" for field in fields)]
    lines = "".join(f'printf("%ld,", (long){figure});' for figure in figures)
    dotwork.write("layout.c", f"#include <fsot.h>\n#include <stdio.h>\nint main(void) {{ {lines} }}")

    found = []
    for header in RELEASE, ROOT / "kernels":
        tool("cc", "-I", header, "layout.c", "-o", "layout", cwd=dotwork.folder)
        found.append(dict(zip(figures, json.loads(f"[{tool(dotwork.folder / 'layout')[:-1]}]"), strict=True)))
    assert len(found[0]) > 70 and found[1] == found[0]
