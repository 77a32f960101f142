"""One run of the library that the add-on carries, on a thread of its own."""

import math
from typing import Any

import bpy

from .dotwork import Error
from .dotwork._job import Columns, Job
from .dotwork._library import POINTS, WARNING
from .rendered import as_rendered
from .surface import CHANNELS, read_surface


def check_kinds(surface: bpy.types.Object) -> None:
    if not surface.dotwork.kinds:
        raise Error("Add a kind first")
    for number, kind in enumerate(surface.dotwork.kinds, 1):
        if not kind.collection or not kind.collection.all_objects:
            raise Error(f"Kind {number} needs a collection with something in it")
        if surface in kind.collection.all_objects.values():
            raise Error(f"The surface is itself in the collection {kind.collection.name}")
        if kind.density and kind.density not in surface.vertex_groups:
            raise Error(f"{surface.name} has no vertex group {kind.density}")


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


class Scattering:
    """It starts at once."""

    def __init__(self, context: bpy.types.Context, surface: bpy.types.Object) -> None:
        check_kinds(surface)
        settings = surface.dotwork
        self.collections = [kind.collection.name for kind in settings.kinds]

        groups = sorted({kind.density for kind in settings.kinds if kind.density})
        with as_rendered(context, surface) as rendered:
            mesh = read_surface(rendered, [surface.vertex_groups[name].index for name in groups])
        if not mesh:
            raise Error(f"{surface.name} has no faces")

        stages = [
            {"mesh": {"up": "z"}},
            {"kinds": {"list": [describe_kind(kind, groups) for kind in settings.kinds]}},
            {"cover": {"points": settings.count, "flip": settings.flip}},
            {"instances": {"formats": "csv"}},
        ]
        self.job = Job({"stages": stages})
        for flag, value in ("mesh.path", mesh), ("seed", settings.seed), ("quality", settings.quality):
            self.job.set(flag, value)
        self.call = self.job.start_run(POINTS)

    def is_running(self) -> bool:
        return not self.call.ended.is_set()

    def result(self) -> tuple[Columns, list[str]]:
        """Waits for it. Returns the columns of its table, and its warnings."""
        self.call.wait(False)
        return self.job.columns(), self.job.notes(WARNING)

    def close(self) -> None:
        self.call.stop()
        self.job.close()
