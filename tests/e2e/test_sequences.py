"""Any sequence of stages is either refused by `check`, with a reason, or runs.

DOTWORK_SEQUENCES sets how many are tried in each of the batches."""

import os
import random
import re
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest
import yaml
from helpers import PROGRAM, ROOT

PICTURES = ["colour.png", "colour.png", "grey.png", "wide.png", "cut-out.png", "white.png"]
MAPS = ["grey.png", "wide.png", "white.png", "black.png"]
SUFFIXES = list("abcdefgh")
PAGES = {"width": ["50mm", "21mm"], "page": ["A6", "90x30mm"], "margin": [0, "12mm"]}
KINDS = [
    [{"name": "a"}],
    [
        {"name": "a", "footprint": 2, "share": 3},
        {"name": "b", "sprite": ["rock", "./cut-out.png"], "vary": "size"},
    ],
    [{"name": "a", "density": "grey.png", "footprint": 5}, {"name": "b", "share": 0}],
    [{"name": "a", "clump": 1, "model": "tent.obj"}, {"name": "b", "near": "a=9", "lean": 1}],
    [{"name": "a", "along": "road", "offset": [-2, 2]}, {"name": "b", "height": [0, 9], "avoid": "a=2"}],
]
ROAD = [{"name": "road", "through": [[0, 5], [20, 9], [40, 30]], "clearance": 1}]
CLASSES = [
    [{"weight": 1}],
    [{"box": [0.5, 1], "target": "grey.png"}, {"box": [0, 0.5], "target": "wide.png"}],
    [{"ramp": [0.9, 0.3], "target": [{"image": "colour.png"}, {"image": "none"}]}, {"box": [0, 0.01]}],
]

# For each stage: the keys that it always gets, to keep it small, and those that it may get.
STAGES = {
    "load": (
        {"path": PICTURES},
        {
            "crop": [[0, 0, 0.5, 1], [2, 2, 9, 9]],
            "invert": [True],
            "rotate": [90],
            "fill": [True],
            "mask": MAPS,
            "dodge": MAPS,
            "detail": MAPS,
            "auto_tone": [True],
            "curve": ["0:1,1:0"],
            "local_contrast": [1],
            "vignette": ["round"],
            "guides": MAPS,
        },
    ),
    "frames": ({"path": ["frames", "frames", "grey.png"]}, {"invert": [True]}),
    "read": (
        {"path": ["cmyk.csv", "samples.csv", "animation.csv", "empty.csv"]},
        {"frame": [1], "aspect": [3]},
    ),
    "mesh": ({"path": ["tent.obj"]}, {"up": ["z"]}),
    "separate": (
        {"inks": ["cmyk", "black", "red,blue"]},
        {
            "method": ["naive", "naive", "plates"],
            "paper": ["kraft", "black"],
            "sharpen": [1],
            "choose": [1],
            "duotone": [True],
            "registration": ["9mm"],
        },
    ),
    "chart": ({"diameter": ["0.1mm"]}, {}),
    "calibrate": ({"scan": ["grey.png", str(ROOT / "samples/chart-scan.png")]}, {}),
    "contours": ({}, {"count": [1], "width": ["5mm"], "enabled": [False]}),
    "hedcut": ({"points": [100, 400]}, {"background": ["bare"], "angle": [90]}),
    "streamlines": ({}, {"angle": [-90]}),
    "strokes": (
        {"dpi": [15], "pen": ["2mm"], "formats": ["png,svg,csv", "pdf,gcode"]},
        {**PAGES, "time": [60]},
    ),
    "mixtures": ({}, {"weights": [{"0": 3}, {"K": 0}]}),
    "colors": ({"count": [1, 2, 4, 12, 120]}, {"whole": [0]}),
    "ramp": ({}, {"split": [0, 0.3]}),
    "progressive": ({}, {"image": MAPS, "shape": ["ramp"]}),
    "classes": ({"list": CLASSES}, {"groups": [[1, 1], [0, 1, 2]], "aspect": [0.2], "blend": ["transport"]}),
    "windows": ({}, {"keep": [0, 1], "loop": [True]}),
    "kinds": (
        {"list": KINDS, "width": [100, 30]},
        {"exclude": MAPS, "terrain": MAPS, "tileable": [True], "depth": [9], "paths": [ROAD]},
    ),
    "optimize": (
        {"points": [1, 9, 40, 120, 120], "steps": [3]},
        {"dimensions": [1, 3], "domain": ["toroidal", "disc"], "mask": MAPS, "solver": ["paper"]},
    ),
    "polish": ({"steps": [2]}, {"sizes": ["50%,200%"], "smallest_dot": ["0.5mm", "3mm"], "enabled": [False]}),
    "animate": ({"points": [1, 30]}, {"motion": ["fixed"]}),
    "scatter": ({}, {"flip": [False]}),
    "cover": ({"points": [1, 40], "steps": [2]}, {"density": MAPS, "paint": ["red"]}),
    "tile": ({"size": [2, 5]}, {"spp": [2], "dimensions": [1, 3], "perceptual": [0]}),
    "dots": (
        {"dpi": [15], "formats": ["png,csv", "svg,pdf"]},
        {
            **PAGES,
            "only": ["0", "K"],
            "first": [5],
            "inks": ["red,green,blue,gold"],
            "min_diameter": ["1mm"],
            "transparent": [True],
            "mark": ["dash", "square"],
            "shape": ["cut-out.png"],
            "gap": ["2mm"],
            "renderer": ["cairo"],
        },
    ),
    "line": (
        {"dpi": [15], "formats": ["png,svg", "pdf,gcode,csv"]},
        {**PAGES, "smooth": [1], "renderer": ["cairo"]},
    ),
    "cells": (
        {"dpi": [15], "formats": ["png,svg", "pdf,hpgl"]},
        {
            **PAGES,
            "diagram": ["delaunay"],
            "look": ["mosaic", "hatched"],
            "joint": ["3mm"],
            "pens": ["1mm,2mm"],
        },
    ),
    "film": (
        {"dpi": [10], "formats": ["gif,csv", "png,svg,pdf"]},
        {**PAGES, "grow": [0.5], "renderer": ["cairo"]},
    ),
    "sprites": (
        {"pixels": [30], "formats": ["png", "svg,pdf"]},
        {"view": ["top"], "margin": [0.2], "ground_image": PICTURES},
    ),
    "diorama": ({"pixels": [30]}, {"angle": [90, -20], "margin": [-0.4], "ground_image": PICTURES}),
    "preview": ({"formats": ["svg"]}, {}),
    "csv": ({}, {}),
    "press": (
        {"dpi": [10], "formats": ["press", "plate-png", "plate-1bit,plate-tiff"]},
        {"marks": [True], "bleed": [0], "mirror": [True], "negative": [True]},
    ),
    "poster": ({"sheet": ["A6", "A4 landscape", "30x30mm"]}, {"overlap": [0]}),
    "plotter": (
        {"dpi": [15], "pen": ["8mm"], "formats": ["svg,png,csv", "gcode,hpgl,pdf"]},
        {
            **PAGES,
            "mark": ["circle", "spiral", "dash", "square"],
            "gap": ["1mm"],
            "refill_dots": [3],
            "time": [90],
        },
    ),
    "instances": ({"formats": ["csv,json", "glb,usda"]}, {"plain_nodes": [True], "with_ground": [False]}),
    "header": ({}, {}),
    "measure": (
        {"formats": ["json,csv"]},
        {"seeds": [2], "ramp": [True], "cmyk": PICTURES, "grey": PICTURES, "image": PICTURES},
    ),
    "integrate": ({"smallest": [8], "seeds": [1], "formats": ["json"]}, {}),
}
WRITERS = """dots line strokes cells film sprites diorama preview csv press poster plotter instances
header measure integrate""".split()
CHAINS = [
    "load separate mixtures optimize dots press",
    "load separate mixtures optimize polish dots measure",
    "load separate mixtures optimize plotter measure",
    "load separate mixtures optimize line press",
    "load separate mixtures optimize cells poster",
    "frames separate mixtures windows animate film",
    "kinds optimize scatter sprites instances",
    "mesh kinds cover diorama instances",
    "mesh colors cover instances",
    "colors optimize csv integrate",
    "ramp optimize dots",
    "progressive optimize dots measure",
    "classes optimize dots",
    "read dots press poster",
    "load separate contours hedcut polish dots press",
    "load separate contours streamlines strokes poster",
    "load separate contours mixtures optimize plotter",
    "load separate contours mixtures optimize cells",
    "chart dots",
    "calibrate plotter",
    "tile header preview",
]


def random_names(rng):
    """Wholly random sequences would nearly all be refused, so sound ones are interleaved and mutated."""
    chains = [chain.split() for chain in rng.choices(CHAINS, k=rng.choice([1, 1, 2]))]
    names = []
    while any(chains):
        chain = rng.choice([chain for chain in chains if chain])
        names += [chain.pop(0) for _ in chain[: rng.randint(1, 4)]]
    for _ in range(rng.choice([0, 1, 1, 2, 3])):
        at = rng.randrange(len(names))
        name = rng.choice([rng.choice(list(STAGES)), rng.choice(names), None])
        if name:
            names.insert(at + 1, name)
        else:
            names.insert(rng.randrange(len(names)), names.pop(at))
    return names


def random_stage(rng, name):
    always, sometimes = STAGES[name]
    keys = {key: rng.choice(values) for key, values in always.items()}
    keys |= {key: rng.choice(values) for key, values in sometimes.items() if rng.random() < 0.2}
    if name in WRITERS and rng.random() < 0.8:
        keys["suffix"] = rng.choice(SUFFIXES)
    if "points" in keys and rng.random() < 0.15:
        keys |= {"points": "auto", "diameter": "15mm"}
    return {name: keys}


def make_inputs(dotwork):
    rng = np.random.default_rng(0)
    dotwork.picture("colour.png", 0.5 + 0.3 * rng.random((12, 16, 3)) * (1, 0.2, -1))
    dotwork.picture("cut-out.png", np.dstack([np.full((12, 12, 3), 0.4), np.tri(12)]))
    dotwork.picture("grey.png", np.tile(np.linspace(0, 1, 12), (12, 1)))
    dotwork.picture("wide.png", rng.random((1, 40)))
    dotwork.picture("white.png", np.ones((3, 3)))
    dotwork.picture("black.png", np.zeros((3, 3)))
    for number, level in enumerate([0.3, 1, 0.6]):
        dotwork.picture(f"frames/{number}.png", np.where(np.tri(8), level, 1))
    for name in "cmyk", "samples", "animation":
        shutil.copy(ROOT / f"tests/release/{name}.csv", dotwork.folder)
    dotwork.write("tent.obj", "v 0 0 0\nv 0 0 50\nv 50 0 0\nv 40 20 40\nf 1 2 4\nf 1 4 3\n")
    dotwork.write("empty.csv", "u,v\n")


def test_every_stage_takes_part(dotwork):
    assert {line.split()[0] for line in dotwork("stages").stdout.splitlines()} == STAGES.keys()
    assert {name for chain in CHAINS for name in chain.split()} == STAGES.keys()


@pytest.mark.parametrize("batch", range(4))
def test_what_checks_also_runs(dotwork, batch):
    make_inputs(dotwork)
    count, outcomes = int(os.environ.get("DOTWORK_SEQUENCES", 50)), Counter()
    # Each new key makes more recipes contradict themselves, so it goes on until enough have run.
    for seed in range(batch, 4 * 5 * count, 4):
        if outcomes.total() >= count and outcomes["run"] > count / 4:
            break
        rng = random.Random(seed)
        text = yaml.safe_dump(
            {"stages": [random_stage(rng, name) for name in random_names(rng)]}, default_flow_style=None
        )
        dotwork.write("r.yaml", text)
        shutil.rmtree(dotwork.out, ignore_errors=True)

        for command in "check", "run":
            words = [PROGRAM, command, "r.yaml", "--quality", "draft", "--threads", "2"]
            done = subprocess.run(words, cwd=dotwork.folder, capture_output=True, text=True, timeout=200)
            story = f"seed {seed}, {command}:\n{text}{done.stderr}"
            if command == "run" or done.returncode == 0:
                assert done.returncode == 0 and not re.search(r"\b(nan|inf)\b", done.stdout), story
                assert dotwork.out.exists() == (command == "run") and not list(dotwork.out.glob(".*")), story
            else:
                last = done.stderr.splitlines()[-1]
                assert done.returncode in (1, 2) and re.fullmatch(r"dotwork: (?!warning).*: .{12,}", last), (
                    story
                )
                break
        outcomes[command] += 1
    assert min(outcomes["check"], outcomes["run"]) > count / 4
