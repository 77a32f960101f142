"""What the end-to-end tests share."""

import csv
import importlib
import json
import os
import struct
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("DOTWORK_BUILD", "build")
PROGRAM = BUILD / "dotwork"
SAMPLES = ROOT / "samples"
# Public test suites and independent scorers, which are not part of the project.
EXTRAS = Path(os.environ.get("DOTWORK_EXTRAS", "")).resolve()
TEXT_COLUMNS = {"ink", "color", "paper", "kind", "sprite", "model", "mark", "mark_outline", "edges_left_out"}
RECIPES = sorted(path.stem for path in (ROOT / "recipes").glob("*.yaml"))

needs_extras = pytest.mark.skipif(
    "DOTWORK_EXTRAS" not in os.environ, reason="DOTWORK_EXTRAS names no folder of judges and suites"
)
unsanitized = pytest.mark.skipif(
    bool(os.environ.get("DOTWORK_SANITIZED")),
    reason="about memory or linking, which the sanitizers change",
)


class Dotwork:
    """Runs the program in a folder of its own."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "output"

    def __call__(self, *words, status=0, **options):
        done = subprocess.run(
            [PROGRAM, *map(str, words)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=200,
            **options,
        )
        assert done.returncode == status, done.stderr
        return done

    def run(self, recipe, *words, status=0, **params):
        params = {"quality": "draft", **params}
        flags = [word for name, value in params.items() for word in (f"--{name}", value)]
        return self("run", recipe, *words, *flags, status=status)

    def points(self, recipe, *words, **params):
        self.run(recipe, *words, **{"formats": "csv", **params})
        return read_csv(self.out / f"{params.get('name', Path(recipe).stem)}.csv")

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def picture(self, name, values, **options):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        Image.fromarray(np.round(np.asarray(values) * 255).astype(np.uint8)).save(path, **options)
        return path


def read_csv(path):
    """Columns as arrays, with u and v together as `uv`."""
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    table = {}
    for index, name in enumerate(header):
        column = [row[index] for row in rows]
        table[name] = np.array(column, str if name in TEXT_COLUMNS else float)
    table["uv"] = np.c_[table["u"], table["v"]]
    return table


def tool(*words, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 200, **options}
    done = subprocess.run(list(map(str, words)), text=True, **options)
    assert done.returncode == 0, done.stdout + (done.stderr or "")
    return done.stdout


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), float) / 255


def rasterise(path, like):
    """An SVG or PDF at the size of the PNG `like`, by programs that are not ours."""
    width, height = Image.open(like).size
    target = path.with_name(f"{path.name}-raster.png")
    if path.suffix == ".svg":
        tool("rsvg-convert", "-b", "white", "-w", width, "-h", height, path, "-o", target)
    else:
        tool(
            "pdftoppm",
            "-png",
            "-singlefile",
            "-scale-to-x",
            width,
            "-scale-to-y",
            height,
            path,
            target.with_suffix(""),
        )
    return pixels(target)


def difference(a, b):
    return np.abs(ndimage.gaussian_filter(a - b, (1.5, 1.5, 0))).mean()


def judge(name, *words):
    return json.loads(tool(sys.executable, "-B", EXTRAS / "judge" / f"{name}.py", *words))


def scores(dotwork, path, *words):
    dotwork("measure", path, *words, "--formats", "json", "--out", "scores")
    return json.loads((dotwork.folder / "scores/measure.json").read_text())


def under(values, uv):
    return values[(uv[:, 1] * values.shape[0]).astype(int), (uv[:, 0] * values.shape[1]).astype(int)]


def optional(module):
    """A reader that some platforms lack. CI must have it."""
    return importlib.import_module(module) if os.environ.get("CI") else pytest.importorskip(module)


def loaded(path):
    """RGBA as the stages see it, or None if it is refused."""
    done = subprocess.run([BUILD / "tests/unit/dump_picture", path], capture_output=True)
    assert done.returncode in (0, 1), done.stderr
    if done.returncode:
        assert str(path).encode() in done.stderr
        return None
    width, height = struct.unpack("ii", done.stdout[:8])
    return np.frombuffer(done.stdout[8:], np.float32).reshape(height, width, 4)


def run_host(folder, *words, **options):
    """Runs a build of tests/hosts/from_memory.c in a new folder. Returns the files that it writes."""
    folder.mkdir()
    picture = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((96, 64))
    (folder.parent / "pixels").write_bytes(picture.tobytes())
    tool(*words, cwd=folder, **options)
    return {path.name: path.read_bytes() for path in folder.iterdir()}
