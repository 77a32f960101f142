"""Pictures from cameras, scanners and scientific programs, which say more than their pixels."""

import io
import struct

import numpy as np
import pytest
import tifffile
from helpers import SAMPLES, loaded, optional, read_csv
from PIL import Image, ImageOps
from profiles import TO_SRGB, decode_srgb
from skimage import color

SCENE = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((96, 64))
VALUES = np.asarray(SCENE) / 255


def box(kind, content):
    return struct.pack(">I", 8 + len(content)) + kind + content


@pytest.mark.parametrize("maker", ["dng", "nef", "cr2", "cr3"])
def test_a_cameras_raw_file_is_refused_as_such(dotwork, maker):
    path = dotwork.folder / f"shot.{maker}"
    version = [(50706, "B", 4, (1, 4, 0, 0))] if maker == "dng" else []
    with tifffile.TiffWriter(path) as file:
        file.write(np.asarray(SCENE), subifds=1, subfiletype=1, extratags=version)
        file.write(np.zeros((128, 192), np.uint16), photometric=32803 if maker == "nef" else 1)
    if maker == "cr2":
        path.write_bytes(b"II*\0\x10\0\0\0CR\2\0" + bytes(200))
    elif maker == "cr3":
        path.write_bytes(box(b"ftyp", b"crx \0\0\0\1crx isom") + box(b"moov", bytes(200)))
    assert "camera raw" in dotwork(path.name, "--points", 9, status=1).stderr


def test_a_tiffs_thumbnail_is_passed_over(tmp_path):
    with tifffile.TiffWriter(tmp_path / "a.tif") as file:
        file.write(np.asarray(SCENE)[::8, ::8], subfiletype=1)
        file.write(np.asarray(SCENE))
    assert loaded(tmp_path / "a.tif")[..., :3] == pytest.approx(VALUES, abs=1e-4)


@pytest.mark.parametrize("depth", [8, 16])
def test_a_lab_tiff_keeps_its_colours(tmp_path, depth):
    colours = np.array([[[0.5, 0.5, 0.5], [1, 1, 1], [0.7, 0.3, 0.2], [0.2, 0.4, 0.7]]])
    under_d50 = decode_srgb(colours) @ np.linalg.inv(TO_SRGB).T
    lab = color.xyz2lab(under_d50, "D50").clip(max=100) * [
        (2**depth - 1) / 100,
        2 ** (depth - 8),
        2 ** (depth - 8),
    ]
    tifffile.imwrite(
        tmp_path / "a.tif", np.round(lab).astype(int).astype(f"u{depth // 8}"), photometric="cielab"
    )
    assert loaded(tmp_path / "a.tif")[..., :3] == pytest.approx(colours, abs=0.01)


@pytest.mark.parametrize("kind", [np.float16, np.float64])
def test_tiffs_of_any_floats_load_alike(tmp_path, kind):
    for name, numbers in ("a.tif", np.float32), ("b.tif", kind):
        tifffile.imwrite(tmp_path / name, VALUES.astype(numbers), photometric="rgb")
    assert loaded(tmp_path / "b.tif") == pytest.approx(loaded(tmp_path / "a.tif"), abs=1e-3)


def test_a_tiffs_own_inks_are_never_passed_over_in_silence(dotwork):
    plates = np.zeros((8, 8, 6), np.uint8)
    tifffile.imwrite(
        dotwork.folder / "six.tif",
        plates,
        photometric="separated",
        extrasamples=[0, 0],
        planarconfig="contig",
    )
    assert "spot colours" in dotwork("six.tif", "--points", 9, "--formats", "csv").stderr


@pytest.mark.parametrize("extension", ["tif", "bmp", "png", "jpg"])
def test_a_faxed_disc_is_round(dotwork, extension):
    y, x = np.mgrid[:98, :204]
    is_paper = np.hypot((x + 0.5) / 204 - 0.5, (y + 0.5) / 98 - 0.5) > 0.4
    table = dotwork.points(
        "mono", image=dotwork.picture(f"fax.{extension}", is_paper, dpi=(204, 98)), points=900
    )
    assert table["x"].std() == pytest.approx(table["y"].std(), rel=0.02)


def test_a_grey_avif_of_limited_range_reaches_white_and_black(dotwork):
    steps = dotwork.picture("steps.png", np.kron([[0, 0.5, 1]], np.ones((32, 32))))
    Image.open(steps).save(dotwork.folder / "a.avif", subsampling="4:0:0", range="limited", quality=100)
    assert loaded(dotwork.folder / "a.avif")[16, 16::32, 1] == pytest.approx([0, 0.5, 1], abs=0.01)


def test_a_bmp_of_24_bits_with_masks_loads(tmp_path):
    rows = np.asarray(SCENE)[::-1, :, ::-1].tobytes()
    header = struct.pack("<IiiHHIIiiII", 124, 96, 64, 1, 24, 3, len(rows), 2835, 2835, 0, 0)
    header += struct.pack("<4I", 0xFF0000, 0xFF00, 0xFF, 0) + b"BGRs" + bytes(64)
    (tmp_path / "a.bmp").write_bytes(b"BM" + struct.pack("<III", 138 + len(rows), 0, 138) + header + rows)
    assert loaded(tmp_path / "a.bmp")[..., :3] == pytest.approx(VALUES, abs=1e-4)


@pytest.mark.parametrize("orientation", [2, 4, 5, 6, 7])
def test_a_mirrored_heic_of_ten_bits_comes_out_upright(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x112] = orientation
    deep = optional("pillow_heif").from_bytes("RGB;16", SCENE.size, (VALUES * 65535).astype("<u2").tobytes())
    deep.save(tmp_path / "a.heic", exif=exif.tobytes(), quality=100, chroma=444)
    SCENE.save(tmp_path / "a.png", exif=exif)
    upright = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / "a.png"))) / 255
    assert abs(loaded(tmp_path / "a.heic")[..., :3] - upright).mean() < 0.006


def test_a_heic_whose_metadata_is_tied_to_a_gain_map_loads(tmp_path):
    """As iOS 18 writes them: the EXIF describes both the picture and an item of the type `tmap`."""
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x10F] = "A phone"
    optional("pillow_heif").from_pillow(SCENE).save(
        file, exif=exif.tobytes(), xmp=b"<x/>", quality=100, chroma=444
    )

    # The XMP's item becomes the gain map. The EXIF's reference grows over the XMP's, so nothing moves.
    data = file.getvalue().replace(b"mime", b"tmap")
    at = data.index(b"cdsc") - 4
    assert data[at : at + 28] == box(b"cdsc", struct.pack(">3H", 2, 1, 1)) + box(
        b"cdsc", struct.pack(">3H", 3, 1, 1)
    )
    tied = box(b"cdsc", struct.pack(">4H", 2, 2, 1, 3)) + box(b"note", struct.pack(">2H", 3, 0))
    (tmp_path / "a.heic").write_bytes(data[:at] + tied + data[at + 28 :])
    assert abs(loaded(tmp_path / "a.heic")[..., :3] - VALUES).mean() < 0.006


def test_an_svg_is_drawn_at_the_working_size(dotwork):
    logo = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="4"><circle cx="2" cy="2" r="1"/></svg>'
    table = dotwork.points("mono", image=dotwork.write("logo.svg", logo), points=3000)
    radii = np.hypot(8 * table["u"] - 2, 4 * table["v"] - 2)
    assert 0.97 < radii.max() < 1.02


def test_a_files_address_is_taken_for_its_path(dotwork):
    path = dotwork.picture("a é #1.png", VALUES)
    dotwork(path.as_uri(), "--points", 50, "--formats", "csv", "--name", "a", "--out", "output")
    assert len(read_csv(dotwork.out / "a.csv")["u"]) == 50
