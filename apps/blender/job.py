"""One run of the dotwork program, in a temporary folder."""

import json
import math
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from .rendered import as_rendered
from .surface_file import CHANNELS, write_surface

COLUMNS = ("id", "group", "x", "y", "z", "size", "flip", "nx", "ny", "nz", "qw", "qx", "qy", "qz")


class Fault(Exception):
    """Something for the artist to mend."""


def find_program(context: bpy.types.Context) -> str:
    given = bpy.path.abspath(context.preferences.addons[__package__].preferences.program)
    program = shutil.which(given or "dotwork")
    if not program:
        raise Fault(f"Cannot run {given or 'dotwork'}. Set the program in the add-on's preferences")
    return program


def check_kinds(surface: bpy.types.Object) -> None:
    if not surface.dotwork.kinds:
        raise Fault("Add a kind first")
    for number, kind in enumerate(surface.dotwork.kinds, 1):
        if not kind.collection or not kind.collection.all_objects:
            raise Fault(f"Kind {number} needs a collection with something in it")
        if surface in kind.collection.all_objects.values():
            raise Fault(f"The surface is itself in the collection {kind.collection.name}")
        if kind.density and kind.density not in surface.vertex_groups:
            raise Fault(f"{surface.name} has no vertex group {kind.density}")


def describe_kind(kind: Any, groups: list[str]) -> dict[str, Any]:
    # In a recipe, a text that starts with $ would name a param.
    entry = {"name": kind.collection.name.replace("$", "S"), "share": kind.share, "size": sorted(kind.size)}
    entry |= {"footprint": kind.footprint, "lean": kind.lean, "clump": kind.clump}
    if kind.max_slope < math.pi - 1e-4:
        entry |= {"slope": [0, math.degrees(kind.max_slope)], "fade": 0.1}
    if kind.density:
        column = groups.index(kind.density)
        entry |= {"paint": CHANNELS[column % 4], "paint_set": column // 4}
    return entry


class Job:
    def __init__(self, context: bpy.types.Context, surface: bpy.types.Object) -> None:
        check_kinds(surface)
        program, settings = find_program(context), surface.dotwork
        self.collections = [kind.collection.name for kind in settings.kinds]
        self.temporary = tempfile.TemporaryDirectory(prefix="dotwork-")
        self.folder = Path(self.temporary.name)

        groups = sorted({kind.density for kind in settings.kinds if kind.density})
        indices = [surface.vertex_groups[name].index for name in groups]
        with as_rendered(context, surface) as rendered:
            if not write_surface(rendered, indices, self.folder / "surface.gltf"):
                raise Fault(f"{surface.name} has no faces")

        stages = [
            {"mesh": {"path": "surface.gltf", "up": "z"}},
            {"kinds": {"list": [describe_kind(kind, groups) for kind in settings.kinds]}},
            {"cover": {"points": settings.count, "flip": settings.flip}},
            {"instances": {"formats": "csv"}},
        ]
        recipe = json.dumps({"stages": stages}, ensure_ascii=False)
        (self.folder / "scatter.yaml").write_text(recipe, encoding="utf-8")

        words = [program, "run", "scatter.yaml", "--out", ".", "--quiet"]
        words += ["--seed", str(settings.seed), "--quality", settings.quality]
        with open(self.folder / "messages", "wb") as messages:
            self.process = subprocess.Popen(
                words, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=messages, stderr=messages
            )

    def is_running(self) -> bool:
        return self.process.poll() is None

    def result(self) -> dict[str, NDArray[Any]]:
        """Waits for it. Returns the columns of its table."""
        if self.process.wait():
            lines = (self.folder / "messages").read_text(errors="replace").splitlines()
            raise Fault(lines[-1] if lines else "dotwork was stopped")

        with open(self.folder / "scatter.csv", encoding="utf-8") as file:
            header = file.readline().strip().split(",")
            places = [header.index(name) for name in COLUMNS]
            table = np.loadtxt(file, delimiter=",", quotechar='"', comments=None, usecols=places, ndmin=2)
        return dict(zip(COLUMNS, table.T, strict=True))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self.temporary.cleanup()
