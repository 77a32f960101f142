"""ICC profiles built from closed forms or measurements, after ICC.1:2001-04."""

import itertools
import struct

import numpy as np
from scipy import interpolate
from skimage import color

D50 = (0.9642, 1, 0.8249)
# Red, green and blue of Display P3, adapted to D50.
WIDE_PRIMARIES = [(0.5151, 0.2412, -0.0011), (0.2920, 0.6922, 0.0419), (0.1571, 0.0666, 0.7841)]
# Linear sRGB from XYZ under D50.
TO_SRGB = np.array([[3.1339, -1.6169, -0.4906], [-0.9788, 1.9161, 0.0335], [0.0719, -0.2290, 1.4052]])
# A solid of each ink on white, as sRGB.
PRESS_INKS = np.array([(0.1, 0.65, 0.9), (0.9, 0.15, 0.55), (1, 0.92, 0.1), (0.17, 0.17, 0.17)])


def decode_srgb(encoded):
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def encode_srgb(linear):
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * np.maximum(linear, 0) ** (1 / 2.4) - 0.055)


def fixed(values):
    return b"".join(struct.pack(">i", round(65536 * value)) for value in values)


def xyz(values):
    return b"XYZ \0\0\0\0" + fixed(values)


def power(gamma):
    return b"curv\0\0\0\0" + struct.pack(">IH2x", 1, round(256 * gamma))


def profile(kind, space, connection, tags):
    tags = {b"wtpt": xyz(D50), **tags}
    offset, table = 132 + 12 * len(tags), struct.pack(">I", len(tags))
    for name, data in tags.items():
        table += struct.pack(">4sII", name, offset, len(data))
        offset += len(data)
    header = struct.pack(">I4xI4s4s4s12x4s28x", offset, 0x02400000, kind, space, connection, b"acsp") + fixed(
        D50
    )
    return header.ljust(128, b"\0") + table + b"".join(tags.values())


def wide_rgb(gamma):
    tags = {}
    for letter, primary in zip((b"r", b"g", b"b"), WIDE_PRIMARIES, strict=True):
        tags |= {letter + b"XYZ": xyz(primary), letter + b"TRC": power(gamma)}
    return profile(b"mntr", b"RGB ", b"XYZ ", tags)


def grey(gamma):
    return profile(b"mntr", b"GRAY", b"XYZ ", {b"kTRC": power(gamma)})


def press_colour(coverages):
    """sRGB from a press whose inks multiply and fall independently."""
    layers = 1 - np.asarray(coverages)[..., None] * (1 - PRESS_INKS)
    return layers.prod(axis=-2)


def lattice(side):
    return np.array(list(itertools.product(np.linspace(0, 1, side), repeat=4)))


def press_profile(relative, side):
    """`relative` has the XYZ of each node of the lattice, over that of the paper."""
    lab = color.xyz2lab(relative * color.xyz_tristimulus_values(illuminant="D65", observer="2"))
    table = np.round((lab + (0, 128, 128)) * (652.8, 256, 256)).astype(">u2")
    straight = struct.pack(">HH", 0, 65535)
    lut = b"mft2\0\0\0\0" + bytes([4, 3, side, 0]) + fixed(np.eye(3).ravel()) + struct.pack(">HH", 2, 2)
    lut += 4 * straight + table.tobytes() + 3 * straight
    lut += bytes(-len(lut) % 4)
    return profile(b"prtr", b"CMYK", b"Lab ", {b"A2B0": lut, b"A2B1": lut})


def press():
    return press_profile(decode_srgb(press_colour(lattice(9))) @ np.linalg.inv(TO_SRGB).T / D50, 9)


def measured_press(path):
    """From a CGATS file whose rows start with a number, CMYK in percent, and XYZ."""
    rows = path.read_text("latin-1").split("BEGIN_DATA\n")[1].split("END_DATA")[0].splitlines()
    data = np.array([row.split()[1:8] for row in rows if row.strip()], float)
    inks, first = np.unique(data[:, :4] / 100, axis=0, return_index=True)
    roots = np.cbrt(data[first, 4:] / data[first[0], 4:])
    return press_profile(interpolate.RBFInterpolator(inks, roots)(lattice(11)) ** 3, 11)
