"""Makes 1,000 small calls of the package, and prints their time and what the process holds."""

import gc
import time
from pathlib import Path

import dotwork
import numpy as np


def resident_megabytes() -> float:
    gc.collect()
    return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


ramp = np.tile(np.linspace(0, 1, 30), (20, 1))
started, held = time.perf_counter(), []
for call in range(1, 1001):
    dotwork.run("mono", image=ramp, points=50, quality="draft", seed=call).image(40)
    if call in (100, 500, 1000):
        held.append(resident_megabytes())
print(time.perf_counter() - started, *held)
