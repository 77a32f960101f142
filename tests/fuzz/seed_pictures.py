"""Writes a few small pictures for the fuzzer to start from, into the folder that is named."""

import sys
from pathlib import Path

import pillow_heif
from PIL import Image

folder = Path(sys.argv[1])
folder.mkdir(parents=True, exist_ok=True)
frames = [Image.radial_gradient("L").resize((9, 7)).rotate(angle).convert("RGBA") for angle in (0, 40, 80)]
for mode in "1", "P", "RGB", "RGBA":
    frames[0].convert(mode).save(folder / f"{mode}.bmp")
for extension in "png", "gif", "webp":
    frames[0].save(folder / f"frames.{extension}", save_all=True, append_images=frames[1:])
frames[0].save(folder / "plain.tif")

mirrored = Image.Exif()
mirrored[0x112] = 2
pillow_heif.from_pillow(frames[0]).save(folder / "mirrored.heic", exif=mirrored.tobytes())
