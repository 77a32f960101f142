"""What may include and call what. docs/architecture.md has the order."""

import re
from collections import defaultdict
from pathlib import Path

import pytest
from helpers import BUILD, ROOT, tool, unsanitized

# Each may include those before it, and none beside it.
LAYERS = [
    "kernels",
    "pipeline/system",
    "pipeline/base",
    "pipeline/values",
    "pipeline/libraries",
    "pipeline/print pipeline/motion pipeline/scene",
    "pipeline/formats",
    "pipeline/engine",
    "stages pipeline/api",
]
RANKS = {folder: rank for rank, row in enumerate(LAYERS) for folder in row.split()}
STANDARD = """assert ctype errno float inttypes limits locale math setjmp signal stdalign stdarg stdatomic
    stdbool stddef stdint stdio stdlib string time""".split()
SOURCES = {
    path.relative_to(ROOT).as_posix(): path.read_text()
    for folder in ("apps", "kernels", "pipeline", "stages")
    for path in (ROOT / folder).rglob("*")
    if path.suffix in (".c", ".h", ".cu", ".cuh")
}


def includes(pattern=r'"(.*)"'):
    return [
        (path, name) for path, text in SOURCES.items() for name in re.findall(f"#include {pattern}", text)
    ]


def layer_of(path):
    return next(folder for folder in RANKS if path.startswith(f"{folder}/"))


def may_include(path, header):
    if header == "pipeline/dotwork.h":
        return not path.startswith("kernels/")
    if path.startswith("apps/") or header.startswith("apps/"):
        return path.startswith("apps/") and header.startswith("apps/")
    return layer_of(path) == layer_of(header) or RANKS[layer_of(header)] < RANKS[layer_of(path)]


def test_no_include_goes_against_the_order():
    assert len(includes()) > 500
    assert [pair for pair in includes() if not may_include(*pair)] == []


@pytest.mark.parametrize(
    "path, header",
    [
        ("pipeline/base/pool.c", "pipeline/values/mesh.h"),
        ("pipeline/print/pens/pen.c", "pipeline/scene/paths.h"),
        ("kernels/fsot.c", "pipeline/dotwork.h"),
        ("apps/cli/main.c", "pipeline/base/pool.h"),
    ],
)
def test_an_include_against_the_order_is_noticed(path, header):
    assert not may_include(path, header)


def test_no_two_folders_of_kernels_include_each_other():
    pairs = {
        (Path(path).parent, Path(header).parent) for path, header in includes() if path.startswith("kernels/")
    }
    inner = {(a, b) for a, b in pairs if a != b and Path("kernels") not in (a, b)}
    assert len(inner) > 5 and not inner & {(b, a) for a, b in inner}


def test_outside_headers_stay_where_they_are_wrapped():
    wrappers = (
        "apps/",
        "kernels/cpu/",
        "kernels/cuda/",
        "kernels/threads/",
        "pipeline/libraries/",
        "pipeline/system/",
    )
    outside = [(path, name) for path, name in includes(r"<(.*)\.h>") if name not in STANDARD]
    assert len(outside) > 40 and [pair for pair in outside if not pair[0].startswith(wrappers)] == []


def test_only_the_system_layer_and_the_threads_ask_which_system_it_is():
    asks = r"(?m)^#\s*(el)?if.*(WIN32|WIN64|__APPLE__|__linux|__unix|__GLIBC__|EMSCRIPTEN|__wasi|MINGW|BSD)"
    assert re.search(asks, "#if defined(_WIN32)")
    askers = [path for path, text in SOURCES.items() if re.search(asks, text)]
    assert [path for path in askers if not path.startswith(("pipeline/system/", "kernels/threads/"))] == []


def test_no_two_types_share_a_name():
    homes = defaultdict(list)
    for path, text in SOURCES.items():
        for name in re.findall(r"(?m)^(?:typedef (?:struct|enum|union) \{.*)?\} (\w+);", text):
            homes[name].append(path)
    assert len(homes) > 300 and {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def objects_in(*folders):
    built = [
        BUILD / Path(path).with_suffix(".o")
        for path in SOURCES
        if path.startswith(folders) and path.endswith(".c")
    ]
    return [path for path in built if path.exists()]


@unsanitized
def test_the_front_ends_call_only_the_header():
    defined = set(
        tool("nm", "-gj", "--defined-only", *objects_in("kernels/", "pipeline/", "stages/")).split()
    )
    called = set(tool("nm", "-uj", *objects_in("apps/")).split()) & defined
    assert len(called) > 15 and [name for name in called if not name.startswith("dotwork_")] == []


@unsanitized
def test_the_library_never_prints_exits_forks_or_has_a_global():
    calls = """std(in|out|err) (_|quick_)?exit abort (__)?printf(_chk)? puts putchar signal sigaction
        setlocale getenv v?fork malloc_trim chdir umask set(env|rlimit(64)?|priority)""".split()
    forbidden = rf"(?m)\*UND\*.*\s({'|'.join(calls)})$"
    writable = r"(?m) O \.t?(?:data|bss)(?!\.rel\.ro)\S*\s+\w+\s+(?:\.hidden )?(\S+)$"
    found = set()
    for path in objects_in("kernels/", "pipeline/", "stages/"):
        symbols = tool("objdump", "-t", path)
        names = [match[0] for match in re.findall(forbidden, symbols)] + re.findall(writable, symbols)
        found |= {f"{path.relative_to(BUILD).with_suffix('')} {name}" for name in names}
    assert found == {
        "kernels/threads/cores getenv",
        "pipeline/system/posix/files getenv",
        "pipeline/system/posix/process getenv",
        # If the host lends it.
        "pipeline/api/job stdin",
        # In the helper program alone.
        "pipeline/system/posix/helper setrlimit64",
    }


def test_nothing_calls_maths_that_differs_between_systems():
    inexact = r"(?m)^(a?(sin|cos|tan)h?|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|cbrt|hypot|erfc?)[fl]?$"
    assert re.search(inexact, tool("nm", "-uj", BUILD / "tests/unit/test_elementary.o"))
    assert not re.search(inexact, tool("nm", "-uj", *objects_in("kernels/", "pipeline/", "stages/")))


def test_no_number_has_a_size_that_differs_between_systems():
    code = {path: re.sub(r'(?s)/\*.*?\*/|\'"\'|"(\\.|[^"\\])*"', "", text) for path, text in SOURCES.items()}
    bare_long = r"(?<!long )(?<!unsigned )\blong\b(?! long)"
    assert re.search(bare_long, code["kernels/threads/cores.c"])
    portable = [path for path in code if path.startswith(("pipeline/", "stages/")) and "/system/" not in path]
    assert [path for path in portable if re.search(bare_long, code[path])] == []
