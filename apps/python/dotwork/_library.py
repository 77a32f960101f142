"""dotwork.h and fsot_solve, as ctypes has them."""

from __future__ import annotations

import platform
import sys
import sysconfig
from ctypes import (
    CDLL,
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any

DONE, FAILED, MISUSE, CANCELLED = range(4)
CHECK, FILES, BYTES, POINTS, VIEWS, SKETCH = range(6)
WARNING, SUMMARY = range(2)
TEXT, QUOTED_TEXT, LIST, MAP = range(4)


def fields(*rows: tuple[Any, str], reserved: int = 0) -> list[tuple[str, Any]]:
    """A row is a type and the names that have it."""
    named = [(name, kind) for kind, names in rows for name in names.split()]
    return [*named, ("reserved", c_uint64 * reserved)]


class Pixels(Structure):
    _fields_ = fields(
        (c_int, "width height colours has_alpha is_16_bit orientation"),
        (c_char_p, "samples profile"),
        (c_size_t, "profile_size"),
        (c_double, "gamma"),
        (c_double * 2, "resolution"),
        reserved=4,
    )


class Picture(Structure):
    _fields_ = fields(
        (Pixels, "pixels"), (c_int64, "frame_count"), (c_double, "seconds"), (c_char_p, "warning"), reserved=4
    )


class GifFrame(Structure):
    _fields_ = fields(
        (c_int, "width height"),
        (c_void_p, "indices colours"),
        (c_int, "colour_count hundredths"),
        (c_int64, "number"),
    )


class MeshArrays(Structure):
    _fields_ = fields(
        (c_size_t, "vertex_count triangle_count"),
        (c_void_p, "positions triangles normals uvs colours"),
        (c_int, "colour_set_count"),
        reserved=4,
    )


class Node(Structure):
    pass


Node._fields_ = fields(
    (c_int, "kind line column"), (c_char_p, "text"), (POINTER(Node), "items"), (c_size_t, "count")
)

# Those that can fail return the address of a message, or None.
GetFrame = CFUNCTYPE(c_void_p, c_void_p, c_int64, POINTER(Pixels))
Note = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
Report = CFUNCTYPE(None, c_void_p, c_char_p, c_double)
DecodePicture = CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_size_t, c_int64, POINTER(Picture))
ApplyProfile = CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_size_t, c_int, c_void_p, c_void_p, c_size_t)
ParseYaml = CFUNCTYPE(c_void_p, c_void_p, c_char_p, POINTER(Node))
Deflate = CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_size_t, c_int, c_int, c_void_p, POINTER(c_size_t))
EncodeGif = CFUNCTYPE(c_void_p, c_void_p, POINTER(GifFrame), POINTER(c_char_p), POINTER(c_size_t))
Continues = CFUNCTYPE(c_bool, c_void_p, c_double)


class FrameSource(Structure):
    _fields_ = fields(
        (c_int64, "count"), (c_double, "fps"), (GetFrame, "get"), (c_void_p, "user"), reserved=4
    )


class Host(Structure):
    _fields_ = fields(
        (c_void_p, "user cache"),
        (c_int, "lends_standard_input"),
        (Note, "note"),
        (Report, "progress"),
        (c_void_p, "check_path"),
        (DecodePicture, "decode_picture"),
        (ApplyProfile, "apply_profile"),
        (ParseYaml, "parse_yaml"),
        (Deflate, "deflate"),
        (EncodeGif, "encode_gif"),
        reserved=8,
    )


class Column(Structure):
    _fields_ = fields((c_char_p, "name"), (POINTER(c_double), "numbers"), (POINTER(c_size_t), "texts"))


class Viewport(Structure):
    _fields_ = fields(
        (c_double, "x y width height"),
        (c_int, "columns rows"),
        (c_int64, "frame"),
        (c_int, "only_ink"),
        reserved=4,
    )


class Density(Structure):
    _fields_ = fields((c_int, "width height"), (c_void_p, "values"))


class Knot(Structure):
    _fields_ = fields((c_double, "at value"))


class Term(Structure):
    _fields_ = fields((c_int, "density"), (c_double, "share"))


class SolverClass(Structure):
    _fields_ = fields(
        (POINTER(Knot), "knots"),
        (c_int, "knot_count"),
        (POINTER(Term), "target"),
        (c_int, "term_count"),
        (c_double, "weight"),
        reserved=2,
    )


class Problem(Structure):
    _fields_ = fields(
        (c_size_t, "point_count"),
        (c_int, "dimensions domain"),
        (c_double, "aspect"),
        (POINTER(Density), "densities"),
        (c_int, "density_count"),
        (POINTER(SolverClass), "classes"),
        (c_int, "class_count"),
        (POINTER(Density), "mask"),
        (c_int, "blend"),
        reserved=8,
    )


class Options(Structure):
    _fields_ = fields(
        (c_int, "solver quality"),
        (c_uint64, "seed"),
        (c_int, "threads backend simd steps slices"),
        (c_double, "axis_share"),
        (c_bool, "skip_offset_correction warm_start"),
        (c_void_p, "mobility"),
        (Continues, "progress"),
        (c_void_p, "user"),
        (c_uint64, "start_only"),
        reserved=7,
    )


class SolverReport(Structure):
    _fields_ = fields(
        (c_char * 256, "message"),
        (c_char * 16, "kernels"),
        (c_double, "point_slices"),
        (c_uint64, "empty_density"),
        reserved=7,
    )


# The result's type, and then the arguments'.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "dotwork_version": (c_char_p,),
    "dotwork_cache_new": (c_void_p, c_size_t),
    "dotwork_cache_free": (None, c_void_p),
    "dotwork_new": (c_void_p, POINTER(Host)),
    "dotwork_free": (None, c_void_p),
    "dotwork_message": (c_char_p, c_void_p),
    "dotwork_cancel": (None, c_void_p),
    "dotwork_open": (c_int, c_void_p, c_char_p),
    "dotwork_open_tree": (c_int, c_void_p, POINTER(Node), c_char_p),
    "dotwork_set": (c_int, c_void_p, c_char_p, c_char_p),
    "dotwork_give_pixels": (c_int, c_void_p, c_char_p, POINTER(Pixels)),
    "dotwork_give_mesh": (c_int, c_void_p, c_char_p, POINTER(MeshArrays)),
    "dotwork_give_frames": (c_int, c_void_p, c_char_p, POINTER(FrameSource)),
    "dotwork_run": (c_int, c_void_p, c_int),
    "dotwork_file": (c_char_p, c_void_p, c_size_t, POINTER(c_void_p), POINTER(c_size_t)),
    "dotwork_columns": (
        c_int,
        c_void_p,
        c_size_t,
        POINTER(POINTER(Column)),
        POINTER(c_size_t),
        POINTER(c_size_t),
    ),
    "dotwork_view_take": (c_void_p, c_void_p, c_size_t, c_int),
    "dotwork_view_free": (None, c_void_p),
    "dotwork_draw": (c_int, c_void_p, c_void_p, POINTER(Viewport), POINTER(c_void_p)),
    "dotwork_describe": (c_int, c_void_p, c_char_p, c_char_p, POINTER(c_char_p)),
    "dotwork_command": (c_int, c_int, POINTER(c_char_p), POINTER(Host)),
    "fsot_solve": (c_int, POINTER(Problem), POINTER(Options), c_void_p, POINTER(SolverReport)),
}


def library_name() -> str:
    system, ending = {"win32": ("windows", "dll"), "darwin": ("macos", "dylib")}.get(
        sys.platform, ("linux", "so")
    )
    # Windows tells the computer's processor, where Python may be emulated.
    machine = sysconfig.get_platform().split("-")[-1] if system == "windows" else platform.machine()
    machine = {"amd64": "x86_64", "aarch64": "arm64"}.get(machine, machine)
    return f"libdotwork-{system}-{machine}.{ending}"


def load() -> CDLL:
    path = Path(__file__).parent / "lib" / library_name()
    if not path.exists():
        raise ImportError(f"This copy of dotwork is for another kind of computer: it has no {path.name}")
    loaded = CDLL(str(path))
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def to_bytes(text: str) -> bytes:
    """A name that the system could not decode gets its bytes back."""
    return text.encode("utf-8", "surrogateescape")


def to_text(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


library = load()
__version__: str = library.dotwork_version().decode()
