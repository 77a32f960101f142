import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("helpers")
from helpers import Dotwork  # noqa: E402

# Tests run side by side, so NumPy gets one thread. A sanitizer's report must not pass for exit status 1.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["ASAN_OPTIONS"] = os.environ["UBSAN_OPTIONS"] = "exitcode=99"
os.environ["LSAN_OPTIONS"] = f"suppressions={Path(__file__).parents[1] / 'leaks.supp'}:print_suppressions=0"


@pytest.fixture
def dotwork(tmp_path):
    return Dotwork(tmp_path)
