"""Our own pixels, PNG and PDF, against closed forms and other programs' readers."""

import re
import zlib

import numpy as np
import pytest
from helpers import SAMPLES, pixels, tool
from PIL import Image
from profiles import decode_srgb

HEADER = "id,u,v,group\n"


def scatter(dotwork, places):
    return dotwork.write("in.csv", HEADER + "".join(f"{i},{u},{v},0\n" for i, (u, v) in enumerate(places)))


@pytest.mark.parametrize("radius", [0.3, 0.8, 1.4, 1.7, 6])
@pytest.mark.parametrize("ink, paper", [("black", "white"), ("white", "black")])
def test_a_dot_has_its_area_at_any_size_in_pixels(dotwork, radius, ink, paper):
    grid = np.mgrid[0:20, 0:20].reshape(2, -1).T
    csv = scatter(dotwork, (grid + 0.45 + 0.1 * np.random.default_rng(0).random(grid.shape)) / 20)
    look = {"inks": ink, "paper": paper, "diameter": f"{radius / 5}mm"}
    dotwork.run("restyle", csv=csv, width="40mm", margin=0, dpi=254, formats="png", **look)

    root = np.sqrt(decode_srgb(pixels(dotwork.out / "restyle.png")[..., 1]))
    covered = root.sum() if ink == "white" else (1 - root).sum()
    assert covered / len(grid) == pytest.approx(np.pi * radius**2, rel=0.03 if radius < 1 else 0.012)


def test_a_png_of_many_bands_is_one_sound_stream(dotwork):
    dotwork.run("restyle", dpi=200, formats="png")
    data = (dotwork.out / "restyle.png").read_bytes()
    at, stream = 8, []
    while at < len(data):
        size = int.from_bytes(data[at : at + 4], "big")
        chunk = data[at + 4 : at + 8 + size]
        assert zlib.crc32(chunk).to_bytes(4, "big") == data[at + 8 + size : at + 12 + size]
        stream += [chunk[4:]] if chunk.startswith(b"IDAT") else []
        at += 12 + size

    width, height = Image.open(dotwork.out / "restyle.png").size
    assert len(stream) > 6 and len(zlib.decompress(b"".join(stream))) == height * (1 + 3 * width)


def test_threads_change_no_byte_of_any_file(dotwork):
    files = []
    for threads in 1, 5:
        job = {"image": SAMPLES / "coffee.png", "points": 20000, "quality": "draft", "polish": "false"}
        dotwork.run("cmyk", threads=threads, width="60mm", formats="png,svg,pdf,csv,press,plates", **job)
        files.append({path.name: path.read_bytes() for path in dotwork.out.iterdir()})
    assert len(files[0]) == 17 and files[0] == files[1]


def test_a_plates_label_can_be_searched_in_any_script(dotwork):
    dotwork.run("restyle", csv=scatter(dotwork, [(0.5, 0.5)]), inks="Grün Ω 𝔸=green", formats="plates")
    (pdf,) = dotwork.out.glob("*.pdf")
    tool("qpdf", "--check", pdf)
    assert "Grün Ω 𝔸, plate 1 of 1" in tool("pdftotext", pdf, "-")
    assert re.search(r"Type 3 +Custom +yes", tool("pdffonts", pdf))


def test_csv_numbers_are_read_as_python_reads_them(dotwork):
    texts = ["0.1", ".5", "0.", "0.123456789012345", "0.1234567890123456789", "1e-3", "0.99999994", "00.25"]
    table = dotwork.points("restyle", csv=scatter(dotwork, zip(texts, texts[::-1], strict=True)))
    assert table["u"] == pytest.approx(np.float32(texts), abs=5.1e-9)
