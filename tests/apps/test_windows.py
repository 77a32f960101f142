"""The library as a Windows program, under Wine. `make windows-tests` builds these."""

import shutil

import pytest
from helpers import BUILD, ROOT, run_host, tool
from wheels import has_avx2, wine_settings

pytestmark = pytest.mark.xdist_group("wine")
PROGRAMS = BUILD / "cross/windows-x86_64/tests"
# These need libyaml and Cairo; and a clock() that counts the processor's time, which Windows's does not.
LEFT_OUT = "the_hosts_locale waiting_threads_sleep"


def in_wine(program, folder):
    return "wine", shutil.copy(PROGRAMS / program, folder / "program.exe")


@pytest.mark.parametrize("name", "api kernels mesh paths polish solver threads tour values".split())
def test_the_librarys_own_tests_pass(tmp_path, name):
    env = {**wine_settings(), "SKIPPED_TESTS": LEFT_OUT}
    said = tool(*in_wine(f"unit/test_{name}", tmp_path), cwd=ROOT, env=env)
    assert said.count("ok ") >= 2 and said.count("skipped ") <= 1
    if name == "kernels":
        assert ("avx2" in said) == has_avx2()


@pytest.mark.parametrize(
    "words",
    [
        "cmyk --points 5000 --formats csv,svg",
        "riso --points 900 --choose 2 --sizes 60%,150% --sharpen 1 --gamma 1.3 --formats csv,svg",
        "mono --points 900 --mark dash --formats csv,svg",
        "plotter --points 900 --mark spiral --formats csv,svg,gcode,hpgl",
        "line --points 900 --formats csv,svg,gcode",
        "surface --points 900 --formats csv,glb",
    ],
)
def test_a_seed_gives_linuxs_bytes(tmp_path, words):
    windows = run_host(
        tmp_path / "windows", *in_wine("hosts/from_memory", tmp_path), *words.split(), env=wine_settings()
    )
    linux = run_host(tmp_path / "linux", BUILD / "tests/hosts/from_memory", *words.split())
    assert len(linux) >= 2 and windows.keys() == linux.keys()
    assert [name for name in linux if windows[name] != linux[name]] == []
