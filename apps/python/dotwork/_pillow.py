"""Pillow's images, as the library takes and gives pixels."""

from __future__ import annotations

import contextlib
import io
import sys
from ctypes import string_at
from typing import Any

from PIL import Image, ImageChops, UnidentifiedImageError

from . import _library as c

ORIENTATION_TAG = 0x112
COLOURS = {"L": 1, "LA": 1, "RGB": 3, "RGBA": 3, "CMYK": 4}
PLAIN_MODES = {"1": "L", "La": "LA", "PA": "RGBA", "RGBa": "RGBA"}
ANIMATED_FORMATS = ("GIF", "PNG", "WEBP")
# In a HEIF's colour box: primaries that are sRGB's or not stated, and the curves of high dynamic range.
SRGB_PRIMARIES = (1, 2)
HDR_CURVES = (16, 18)


def described(pixels: c.Pixels, image: Image.Image) -> c.Pixels:
    """Adds what the file says of its pixels."""
    info = image.info
    orientation = image.getexif().get(ORIENTATION_TAG)
    pixels.orientation = orientation if orientation in range(9) else 0
    pixels.profile = info.get("icc_profile")
    pixels.profile_size = len(info.get("icc_profile") or b"")
    pixels.gamma = 0 if "srgb" in info else info.get("gamma", 0)
    pixels.resolution[:] = [
        float(value) for value in info.get("dpi") or info.get("aspect") or info.get("jfif_density") or (0, 0)
    ]
    return pixels


def deep_pixels(image: Image.Image, samples: Any) -> c.Pixels:
    """Of samples of 16 bits. A PNG may name one colour as transparent."""
    import numpy as np

    from ._arrays import pixels_of_array

    samples = np.atleast_3d(samples)
    if "transparency" in image.info and samples.shape[2] in (1, 3):
        is_shown = (samples != image.info["transparency"]).any(axis=2)
        samples = np.dstack((samples, np.where(is_shown, 65535, 0).astype(np.uint16)))

    pixels = pixels_of_array(~samples if image.mode == "CMYK" else samples)
    if image.mode == "CMYK":
        pixels.colours, pixels.has_alpha = 4, False
    return described(pixels, image)


def pixels_of_numbers(image: Image.Image) -> c.Pixels:
    import numpy as np

    values = np.asarray(image)
    most = 1 if image.mode == "F" else 65535
    if not (0 <= values.min() and values.max() <= most):
        raise ValueError(f"its values are not all from 0 to {most}; scale them, or save it with 16 bits")
    return deep_pixels(image, (values * (65535 / most)).round().astype(np.uint16))


def pixels_of_image(image: Image.Image) -> c.Pixels:
    image.load()
    if image.mode == "F" or image.mode.startswith("I"):
        return pixels_of_numbers(image)

    mode = image.mode if image.mode in COLOURS else PLAIN_MODES.get(image.mode, "RGB")
    has_clear_colour = "transparency" in image.info or (image.palette and image.palette.mode == "RGBA")
    if has_clear_colour and mode in ("L", "RGB"):
        mode += "A"
    plain = image if mode == image.mode else image.convert(mode)
    if mode == "CMYK":
        plain = ImageChops.invert(plain)
    return described(c.Pixels(*image.size, COLOURS[mode], mode.endswith("A"), samples=plain.tobytes()), image)


def lift_size_limit() -> None:
    """To the library's 500 megapixels, for the whole process. Pillow refuses twice its setting."""
    Image.MAX_IMAGE_PIXELS = 250_000_000


def open_image(data: bytes) -> Image.Image:
    is_heif = data[4:8] == b"ftyp"
    if is_heif:
        with contextlib.suppress(ImportError):
            import pillow_heif

            pillow_heif.register_heif_opener()
    try:
        return Image.open(io.BytesIO(data))
    except UnidentifiedImageError:
        if is_heif and "pillow_heif" not in sys.modules:
            raise ValueError("HEIC files need pillow-heif; run: pip install pillow-heif") from None
        raise ValueError("it is damaged, or of a kind that Pillow cannot read") from None


def layout_of(image: Any) -> str:
    """Pillow's name for how a file stores its pixels. It is known only until they are read."""
    arguments = image.tile[0][3] if getattr(image, "tile", None) else ""
    return str(arguments[0] if isinstance(arguments, tuple) else arguments)


def read_as(data: bytes, layout: str) -> Any:
    import numpy as np

    image: Any = open_image(data)
    for index, tile in enumerate(image.tile):
        arguments = (layout, *tile[3][1:]) if isinstance(tile[3], tuple) else layout
        image.tile[index] = (
            tile._replace(args=arguments) if hasattr(tile, "_replace") else (*tile[:3], arguments)
        )
    return np.asarray(image).astype(np.uint16)


def read_deep_colours(data: bytes, layout: str) -> Any:
    """Pillow keeps only the high bytes of colours of 16 bits. Told that the order is the other, it gives the
    low ones."""
    if layout == "LA;16B":
        both = read_as(data, "RGBA")
        return both[..., ::2] << 8 | both[..., 1::2]
    is_big_endian = layout.endswith("B") or (layout.endswith("N") and sys.byteorder == "big")
    return read_as(data, layout) << 8 | read_as(data, layout[:-1] + ("L" if is_big_endian else "B"))


def warning_for(image: Image.Image) -> bytes | None:
    space = image.info.get("nclx_profile")
    if not space or image.info.get("icc_profile"):
        return None
    if space["color_primaries"] in SRGB_PRIMARIES and space["transfer_characteristics"] not in HDR_CURVES:
        return None
    return b"its wide or HDR colours are read as sRGB here, so they look dull; export it as a JPEG"


class PictureFile:
    def __init__(self, data: bytes) -> None:
        self.data, self.image = data, open_image(data)
        self.layout = layout_of(self.image)
        if self.layout in ("L;2", "L;4") and "transparency" in self.image.info:
            # Pillow scales these levels to 8 bits, but not the one that is clear.
            most = (1 << int(self.layout[-1])) - 1
            self.image.info["transparency"] = (self.image.info["transparency"] & most) * 255 // most
        self.frame_count = getattr(self.image, "n_frames", 1) if self.image.format in ANIMATED_FORMATS else 1
        # An animated PNG may start with a still, for readers that know no better.
        self.first = int(self.frame_count > 1 and self.image.info.get("default_image", False))

    def read_pixels(self, frame: int) -> c.Pixels:
        image = self.image
        if self.frame_count > 1:
            image.seek(self.first + frame)
        image.load()

        channels, _, depth = self.layout.partition(";")
        if (
            depth in ("16B", "16L", "16N")
            and channels in ("LA", "RGB", "RGBA", "CMYK")
            and self.frame_count == 1
        ):
            return deep_pixels(image, read_deep_colours(self.data, self.layout))
        return pixels_of_image(image)

    def decode(self, frame: int) -> c.Picture:
        try:
            if not frame and self.image.format == "PNG":
                # Decoding alone ignores the checksums.
                open_image(self.data).verify()
            pixels = self.read_pixels(frame)
        except (OSError, SyntaxError, EOFError) as error:
            raise ValueError(f"the {self.image.format} is damaged or cut short ({error})") from None
        seconds = self.image.info.get("duration", 0) / 1000
        return c.Picture(pixels, self.frame_count - self.first, seconds, warning_for(self.image))


def encode_gif_frame(frame: c.GifFrame) -> bytes:
    from PIL import GifImagePlugin

    image = Image.frombytes(
        "P", (frame.width, frame.height), string_at(frame.indices, frame.width * frame.height)
    )
    image.putpalette(string_at(frame.colours, 3 * frame.colour_count))
    header = [] if frame.number else GifImagePlugin.getheader(image, info={"loop": 0})[0]
    return b"".join(header + GifImagePlugin.getdata(image, duration=10 * frame.hundredths))
