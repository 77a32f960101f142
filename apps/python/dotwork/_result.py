"""Runs a recipe, and gives its result in any form."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import json
import os
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._errors import Error, InputWarning, UsageError
from ._job import Columns, Job, Recipe
from ._waiting import Progress

IMAGE_PIXELS = 2000
# It is shown at half this, to be sharp on a fine screen.
NOTEBOOK_PIXELS = 1440


def stamp_of(path: object) -> tuple[int, int] | None:
    if not isinstance(path, (str, os.PathLike)) or not os.path.isfile(path):
        return None
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


class Result:
    """What `run` gives. It keeps the placed points, so that saving and drawing do not place them again.

    `summary` has the lines that the command line prints, and `files` what the run has written in `out`.
    """

    def __init__(self, recipe: Recipe, flags: Mapping[str, Any], progress: Progress) -> None:
        self._recipe, self._flags, self._progress = recipe, flags, progress
        self._stamps = {path: stamp_of(path) for path in flags.values() if stamp_of(path)}
        self._lock = threading.RLock()
        self._warned: set[str] = set()
        self._points: Columns | None = None
        self._is_drawable = True
        self._open()

        writes = "out" in flags
        try:
            self._run(c.FILES if writes else c.VIEWS)
        except Error as fault:
            # A build that cannot draw a recipe may still place its points.
            if writes or "this build of dotwork lacks" not in str(fault):
                raise
            self._run(c.POINTS)
            self._is_drawable = False
        self.summary: list[str] = self._job.notes(c.SUMMARY)
        self.files: list[Path] = [Path(name) for name in self._job.files()] if writes else []
        if not writes and all(view["frames"] <= 1 for view in self._views or []):
            # While its inputs are surely there. A recipe that has no points says so when they are asked for.
            with contextlib.suppress(UsageError):
                self._points = self._read_points()

    def _open(self) -> None:
        self._job = Job(self._recipe)
        self._views: list[dict[str, Any]] | None = None
        self._is_cancelled = False
        for flag, value in self._flags.items():
            self._job.set(flag, value)

    def _run(self, purpose: int, own_flags: Mapping[str, Any] | None = None) -> None:
        for path, stamp in self._stamps.items():
            if stamp_of(path) != stamp:
                raise Error(f"{path} has changed or gone since this result was made; run the recipe again")
        if self._is_cancelled:
            self._open()
        for flag, value in {"format": "auto", **(own_flags or {})}.items():
            self._job.set(f"job.{flag}", value)

        try:
            self._job.start_run(purpose).wait(self._progress)
        except BaseException as fault:
            self._is_cancelled = not isinstance(fault, Error)
            raise

        if purpose == c.VIEWS:
            self._job.take_views()
            self._views = json.loads(self._job.describe("result"))["views"]
        for text in self._job.notes(c.WARNING):
            if text not in self._warned:
                self._warned.add(text)
                warnings.warn(text, InputWarning, stacklevel=4)

    def _read_points(self) -> Columns:
        self._run(c.POINTS)
        return self._job.columns()

    def _list_views(self) -> list[dict[str, Any]]:
        if self._views is None or self._is_cancelled:
            self._run(c.VIEWS)
        return self._views or []

    @property
    def points(self) -> Columns:
        """The columns of the recipe's CSV, by their names. Each is of float64, or else of texts."""
        with self._lock:
            if self._points is None:
                self._points = self._read_points()
            return self._points

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> list[Path]:
        """Writes the format that the name ends in, or else `format`, such as "press" or "plates".

        Returns the paths, since some formats add to the name or have a file for each ink or frame.
        """
        target = Path(path).expanduser().absolute()
        if not format and not target.suffix:
            raise UsageError(f"{path} needs an ending that tells the format, such as .svg")
        with self._lock:
            self._run(
                c.FILES, {"out": target.parent, "name": target.stem, "format": format or target.suffix[1:]}
            )
            return [Path(name) for name in self._job.files()]

    def image(self, width: int | None = None, *, frame: int = 0, view: int = 0) -> NDArray[np.uint8]:
        """The drawing as height x width x 4 bytes: red, green, blue and alpha.

        By default its longer side has 2,000 pixels, and the limit is 16 megapixels; `save` has none. `view`
        chooses among the stages that draw.
        """
        with self._lock:
            views = self._list_views()
            if not 0 <= view < len(views):
                raise UsageError(f"there is no view {view}: {len(views)} of this recipe's stages draw")
            columns = self._width_within(IMAGE_PIXELS, view) if width is None else max(0, min(width, 1 << 30))
            try:
                return self._job.draw(view, c.Viewport(columns=columns, frame=frame))
            except KeyboardInterrupt:
                self._is_cancelled = True
                raise

    def _width_within(self, side: int, view: int) -> int:
        facts = self._list_views()[view]
        return max(1, int(side * min(1, facts["width"] / facts["height"])))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        if not (importlib.util.find_spec("PIL") and self._is_drawable and self._list_views()):
            return None
        from PIL import Image

        image, file = Image.fromarray(self.image(self._width_within(NOTEBOOK_PIXELS, 0))), io.BytesIO()
        image.save(file, "PNG", compress_level=3)
        return file.getvalue(), {"width": (image.width + 1) // 2}

    def __repr__(self) -> str:
        return "\n  ".join(["dotwork.Result", *self.summary])


def run(
    recipe: Recipe, /, *, set: Mapping[str, Any] | None = None, progress: Progress = None, **flags: Any
) -> Result:
    """Runs a shipped recipe by its name, a recipe file, or a dict that is laid out like one.

    The keywords are the command line's flags, with _ for -; `dotwork.help(recipe)` lists them. One that takes
    a file also takes an array, a Pillow image, a `Mesh` or `Frames`. `set` has keys of stages, as in
    `{"dots.dpi": 600}`. Nothing is written unless `out` names a folder.

    `progress` is a function of a stage's name and its share done, or a switch for a line on standard error.
    Ctrl-C stops the run, and so does an exception from that function.
    """
    return Result(
        recipe, {**{name.replace("_", "-"): value for name, value in flags.items()}, **(set or {})}, progress
    )
