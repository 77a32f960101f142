"""Remakes the gallery: runs each command in gallery.md, and keeps a small copy of the picture above it.

It takes the program, and then the names of some pictures if only those are wanted."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
WIDTH, MOST_BYTES = 1100, 12_000_000


def side_by_side(sources: list[Path], is_close: bool) -> Image.Image:
    """A close view is of the upper middle, where a portrait has its face."""
    pictures = [Image.open(source).convert("RGB") for source in sources]
    if is_close:
        width, height = pictures[0].size
        pictures = [
            picture.crop((0.3 * width, 0.13 * height, 0.6 * width, 0.43 * height)) for picture in pictures
        ]
    row = Image.new("RGB", (sum(picture.width for picture in pictures), pictures[0].height))
    for index, picture in enumerate(pictures):
        row.paste(picture, (index * picture.width, 0))
    return row


def keep(sources: list[Path], target: Path) -> None:
    if target.suffix == ".gif":
        shutil.copy(sources[0], target)
        return
    picture = side_by_side(sources, target.stem.endswith("-close"))
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    if target.suffix == ".png":
        picture = picture.quantize(48, dither=Image.Dither.NONE)
    picture.save(target, optimize=True, quality=66)


def make_the_sites_sample(program: Path) -> None:
    """What the site shows while it makes the same print."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [program, DOCS.parent / "samples/astronaut.png", "--out", folder, "--quiet"], check=True
        )
        picture = (
            Image.open(Path(folder) / "astronaut.png")
            .convert("RGB")
            .resize((840, 840), Image.Resampling.LANCZOS)
        )
        picture.save(DOCS.parent / "apps/web/sample.webp", quality=35, method=6)


def main(program: Path, wanted: list[str]) -> None:
    entries = re.findall(r"\]\((gallery/\S+)\)\s+```sh\n(.*?)```", (DOCS / "gallery.md").read_text(), re.S)
    environment = {**os.environ, "PATH": f"{program.resolve().parent}:{os.environ['PATH']}"}
    for name, commands in entries:
        if wanted and Path(name).stem not in wanted:
            continue
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(
                ["sh", "-ec", commands], cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL
            )
            keep(
                sorted(Path(folder).glob("output/*.gif" if name.endswith(".gif") else "output/*.png")),
                DOCS / name,
            )
        print(name)
    if not wanted or "sample" in wanted:
        make_the_sites_sample(program)
    size = sum(path.stat().st_size for path in (DOCS / "gallery").iterdir())
    if size > MOST_BYTES:
        sys.exit(f"The gallery has {size} bytes, over its limit of {MOST_BYTES}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
