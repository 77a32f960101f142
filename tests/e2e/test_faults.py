"""Faults leave earlier results whole."""

import resource
import signal
import subprocess
import time

import pytest
from helpers import PROGRAM, SAMPLES, unsanitized


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "recipe, formats",
    [("cmyk", kind) for kind in ("png", "svg", "pdf", "csv", "press")]
    + [("forest", "glb"), ("forest", "pdf")],
)
def test_a_full_disk(dotwork, recipe, formats):
    """A limit on file size fails writes just as a full disk does."""
    words = ["run", recipe, "--points", 900, "--formats", formats, "--quality", "draft"]
    dotwork(*words)
    before = contents(dotwork.out)
    done = dotwork(
        *words,
        "--seed",
        1,
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)),
    )
    assert f"cannot write output/{recipe}" in done.stderr and "too large" in done.stderr
    assert contents(dotwork.out) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_while_writing(dotwork, number):
    dotwork.run("colors", points=100, formats="png")
    before = contents(dotwork.out)
    words = [PROGRAM, "run", "colors", "--points", "100", "--formats", "png", "--set", "dots.dpi=5000"]
    with subprocess.Popen(
        words, cwd=dotwork.folder, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as running:
        while running.poll() is None and not any(path.stat().st_size for path in dotwork.out.glob(".*.part")):
            time.sleep(0.005)
        running.send_signal(number)
    assert running.returncode == -number
    after = contents(dotwork.out)
    assert after.pop("colors.png") == before["colors.png"]
    assert all(name.endswith(".part") for name in after) and len(after) == (number == signal.SIGKILL)


def test_an_unwritable_folder_fails_before_the_work(dotwork):
    dotwork.write("file", "")
    for out in "file", "file/below":
        assert "cannot write to file" in dotwork.run("cmyk", points="50M", out=out, status=1).stderr


def test_an_output_never_overwrites_an_input(dotwork):
    original = (SAMPLES / "camera.png").read_bytes()
    (dotwork.folder / "mono.png").write_bytes(original)
    (dotwork.folder / "link.png").symlink_to("mono.png")
    for image in "mono.png", "link.png":
        assert "is an input" in dotwork.run("mono", image=image, out=".", points="50M", status=2).stderr
    assert (dotwork.folder / "mono.png").read_bytes() == original


@unsanitized
@pytest.mark.parametrize("megabytes", [300, 800])
def test_running_out_of_memory_is_a_message(dotwork, megabytes):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    words = ["run", "samples", "--points", "50M", "--threads", 1, "--dimensions", 1]
    assert "out of memory" in dotwork(*words, status=1, preexec_fn=limit).stderr


def test_cuda_without_a_device_says_why(dotwork, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    assert "cannot use CUDA: " in dotwork.run("cmyk", backend="cuda", status=1).stderr
