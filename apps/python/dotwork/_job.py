"""A job of the library, with Python's values and exceptions."""

from __future__ import annotations

import os
import sys
import weakref
from collections.abc import Mapping
from ctypes import POINTER, byref, c_char_p, c_size_t, c_uint8, c_void_p, cast, string_at
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _library as c
from ._arrays import Frames, Mesh, as_frames, is_picture, mesh_arrays, pixels_of
from ._errors import Error, UsageError
from ._library import library
from ._services import Services
from ._trees import flag_text, plain, tree_of_plain
from ._waiting import Call

Recipe = Union[str, "os.PathLike[str]", Mapping[str, Any]]
Columns = dict[str, NDArray[Any]]


class Listener:
    """Apart from the job, so that the library's hold on it does not keep the job alive."""

    def __init__(self) -> None:
        self.notes: list[tuple[int, str]] = []
        self.state: tuple[str, float] | None = None

    def hear_note(self, user: int, kind: int, text: bytes) -> None:
        self.notes.append((kind, c.to_text(text)))

    def hear_progress(self, user: int, stage: bytes, done: float) -> None:
        self.state = c.to_text(stage), done


def free(job: int, cache: int, views: list[int]) -> None:
    for view in views:
        library.dotwork_view_free(view)
    library.dotwork_free(job)
    library.dotwork_cache_free(cache)


def array_of_column(column: c.Column, count: int) -> NDArray[Any]:
    if column.numbers:
        return np.ctypeslib.as_array(column.numbers, (count,)).copy()
    # Most rows share one of a few texts.
    addresses, rows = np.unique(np.ctypeslib.as_array(column.texts, (count,)), return_inverse=True)
    return np.array([c.to_text(string_at(int(address))) for address in addresses], str)[rows]


class Job:
    """It has a cache of its own, so each further run does only what is new."""

    def __init__(self, recipe: Recipe | None = None) -> None:
        self.services, self.listener = Services(), Listener()
        self.host = self.services.host()
        self.host.note, self.host.progress = (
            c.Note(self.listener.hear_note),
            c.Report(self.listener.hear_progress),
        )
        self.host.cache = library.dotwork_cache_new(sys.maxsize)
        self.handle = library.dotwork_new(self.host)
        self.views: list[int] = []
        self.frame_sources: list[c.FrameSource] = []
        self.close = weakref.finalize(self, free, self.handle, self.host.cache, self.views)
        if not self.handle or not self.host.cache:
            raise MemoryError

        if isinstance(recipe, Mapping):
            self.call(library.dotwork_open_tree, tree_of_plain(plain(recipe)), b"recipe")
        elif recipe is not None:
            self.call(library.dotwork_open, c.to_bytes(flag_text(recipe)))

    def call(self, function: Any, *arguments: Any) -> None:
        status = function(self.handle, *arguments)
        self.services.forget()
        if status != c.DONE:
            raise (UsageError if status == c.MISUSE else Error)(
                c.to_text(library.dotwork_message(self.handle))
            )

    def frame_source(self, frames: Frames) -> c.FrameSource:
        latest: list[c.Pixels] = []

        def get(frame: int, pixels: Any) -> None:
            latest[:] = [pixels_of(frames.pictures[frame])]
            pixels[0] = latest[0]

        self.frame_sources.append(
            c.FrameSource(len(frames.pictures), frames.fps, c.GetFrame(self.services.guarded(get)))
        )
        return self.frame_sources[-1]

    def set(self, flag: str, value: Any) -> None:
        frames = as_frames(value)
        argument: tuple[object, object]  # and what it points into
        try:
            if frames:
                function, argument = library.dotwork_give_frames, (self.frame_source(frames), None)
            elif isinstance(value, Mesh):
                function, argument = library.dotwork_give_mesh, mesh_arrays(value)
            elif is_picture(value):
                function, argument = library.dotwork_give_pixels, (pixels_of(value), None)
            else:
                function, argument = library.dotwork_set, (c.to_bytes(flag_text(value)), None)
        except ValueError as fault:
            raise UsageError(f"--{flag}: {fault}") from None
        self.call(function, c.to_bytes(flag), argument[0])

    def start(self, function: Any, *arguments: Any) -> Call[None]:
        self.listener.notes, self.listener.state = [], None
        return Call(
            lambda: self.call(function, *arguments),
            lambda: library.dotwork_cancel(self.handle),
            lambda: self.listener.state,
        )

    def start_run(self, purpose: int) -> Call[None]:
        return self.start(library.dotwork_run, purpose)

    def notes(self, kind: int) -> list[str]:
        """Of the last run."""
        return [text for own_kind, text in self.listener.notes if own_kind == kind]

    def describe(self, topic: str, subject: str | None = None) -> str:
        text = c_char_p()
        self.call(library.dotwork_describe, c.to_bytes(topic), subject and c.to_bytes(subject), byref(text))
        return c.to_text(text.value or b"")

    def files(self) -> dict[str, bytes]:
        """Of the last run. Those on disk have no bytes."""
        files: dict[str, bytes] = {}
        address, size = c_void_p(), c_size_t()
        while name := library.dotwork_file(self.handle, len(files), byref(address), byref(size)):
            files[c.to_text(name)] = string_at(address, size.value)
        return files

    def columns(self) -> Columns:
        """Of the first CSV of the last run."""
        index = 0
        while (name := library.dotwork_file(self.handle, index, None, None)) and not name.endswith(b".csv"):
            index += 1
        columns, count, rows = POINTER(c.Column)(), c_size_t(), c_size_t()
        self.call(library.dotwork_columns, index, byref(columns), byref(count), byref(rows))
        return {
            c.to_text(column.name): array_of_column(column, rows.value) for column in columns[: count.value]
        }

    def take_views(self) -> None:
        while view := library.dotwork_view_take(self.handle, len(self.views), False):
            self.views.append(view)

    def draw(self, view: int, viewport: c.Viewport) -> NDArray[np.uint8]:
        pixels = c_void_p()
        self.start(library.dotwork_draw, self.views[view], viewport, byref(pixels)).wait(False)
        return np.ctypeslib.as_array(
            cast(pixels, POINTER(c_uint8)), (viewport.rows, viewport.columns, 4)
        ).copy()
