import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("helpers", "videos")
from helpers import Dotwork, optional  # noqa: E402

# Tests run side by side, so NumPy gets one thread. A sanitizer's report must not pass for exit status 1.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["ASAN_OPTIONS"] = os.environ["UBSAN_OPTIONS"] = "exitcode=99"
os.environ["LSAN_OPTIONS"] = f"suppressions={Path(__file__).parents[1] / 'leaks.supp'}:print_suppressions=0"


@pytest.fixture
def dotwork(tmp_path):
    return Dotwork(tmp_path)


@pytest.fixture(params=["system", "newest"])
def each_ffmpeg(request, tmp_path_factory, monkeypatch):
    """Has dotwork run the system's ffmpeg, and then the one in PyPI's imageio-ffmpeg."""
    if request.param == "newest":
        folder = tmp_path_factory.mktemp("ffmpeg")
        (folder / "ffmpeg").symlink_to(optional("imageio_ffmpeg").get_ffmpeg_exe())
        monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)
