"""WebP, TIFF, HEIC, AVIF, GIF and BMP, odd JPEGs, and what is done to a picture as it is read."""

import io
import struct

import numpy as np
import png
import profiles
import pytest
import tifffile
from helpers import SAMPLES, loaded, optional, pixels, read_csv
from PIL import Image, ImageOps, ImageSequence
from profiles import decode_srgb

SCENE = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((96, 64))
VALUES = np.asarray(SCENE) / 255
# The options that lose least, and how far from the original a pixel may then be on average.
FORMATS = {
    "png": ({}, 0),
    "jpg": ({"quality": 100, "subsampling": 0}, 0.004),
    "webp": ({"lossless": True, "exact": True}, 0),
    "tif": ({"compression": "tiff_lzw"}, 0),
    "heic": ({"quality": 100, "chroma": 444}, 0.006),
    "avif": ({"quality": 100, "subsampling": "4:4:4"}, 0.006),
    "gif": ({}, 0),
    "bmp": ({}, 0),
}


def save(picture, path, **options):
    if path.suffix == ".heic":
        optional("pillow_heif").register_heif_opener()
    picture.save(path, **{**FORMATS[path.suffix[1:]][0], **options})
    return path


@pytest.mark.parametrize("extension", FORMATS)
def test_one_scene_gives_the_same_densities_in_every_format(dotwork, extension):
    scene = SCENE.quantize(255).convert("RGB")
    path = save(scene, dotwork.folder / f"scene.{extension}")
    assert abs(loaded(path)[..., :3] - np.asarray(scene) / 255).mean() <= FORMATS[extension][1] + 1e-6

    job = {"points": 3000, "polish": "false"}
    ours = dotwork.points("cmyk", image=path, **job)
    plain = dotwork.points("cmyk", image=save(scene, dotwork.folder / "plain.png"), **job)
    if not FORMATS[extension][1]:
        assert (ours["uv"] == plain["uv"]).all() and (ours["tone"] == plain["tone"]).all()
    counts = [np.histogramdd(np.c_[table["uv"], table["group"]], (2, 2, 4))[0] for table in (ours, plain)]
    assert counts[0] == pytest.approx(counts[1], abs=8)


@pytest.mark.parametrize("extension", FORMATS)
def test_a_truncated_file_is_refused(dotwork, extension):
    path = save(SCENE, dotwork.folder / f"cut.{extension}")
    data = path.read_bytes()
    for size in 20, 60, len(data) // 2, len(data) * 9 // 10:
        path.write_bytes(data[:size])
        message = dotwork(path.name, status=1).stderr
        assert len(message.splitlines()) == 1 and path.name in message
    assert not dotwork.out.exists()


@pytest.mark.parametrize("extension", ["webp", "tif", "heic", "avif"])
def test_profiles_orientation_and_transparency(tmp_path, extension):
    wide = decode_srgb(VALUES) @ np.linalg.inv(profiles.TO_SRGB @ np.transpose(profiles.WIDE_PRIMARIES)).T
    alpha = np.broadcast_to(np.linspace(0.2, 1, 96), (64, 96))
    stored = Image.fromarray(
        np.round(255 * np.dstack([wide.clip(0, 1) ** (1 / 1.5), alpha])).astype(np.uint8)
    )
    exif = Image.Exif()
    exif[0x112] = 6
    options = {"exif": exif.tobytes(), "icc_profile": profiles.wide_rgb(1.5)}
    ours = loaded(save(stored, tmp_path / f"a.{extension}", **options))
    assert abs(ours - np.rot90(np.dstack([VALUES, alpha]), -1)).mean(axis=(0, 1)).max() < 0.012


def test_a_heic_of_ten_bits_with_coded_primaries(tmp_path):
    wide = decode_srgb(VALUES) @ np.linalg.inv(profiles.TO_SRGB @ np.transpose(profiles.WIDE_PRIMARIES)).T
    stored = np.round(65535 * profiles.encode_srgb(wide.clip(0, 1))).astype(np.uint16)
    codes = {
        "color_primaries": 12,
        "transfer_characteristics": 13,
        "matrix_coefficients": 6,
        "full_range_flag": 1,
    }
    picture = optional("pillow_heif").from_bytes("RGB;16", SCENE.size, stored.tobytes())
    picture.save(tmp_path / "a.heic", quality=100, chroma=444, save_nclx_profile=True, **codes)
    assert abs(loaded(tmp_path / "a.heic")[..., :3] - VALUES).mean() < 0.005


@pytest.mark.parametrize(
    "mode, options",
    [("RGB", {"compression": name}) for name in ("raw", "packbits", "tiff_adobe_deflate", "jpeg")]
    + [
        ("YCbCr", {"compression": "jpeg"}),
        ("1", {"compression": "group4"}),
        ("P", {}),
        ("LA", {}),
        ("CMYK", {}),
    ],
)
def test_tiffs_of_every_kind(tmp_path, mode, options):
    SCENE.convert(mode).save(tmp_path / "a.tif", **options)
    assert abs(loaded(tmp_path / "a.tif")[..., :3] - pixels(tmp_path / "a.tif")).mean() < 0.004


@pytest.mark.parametrize(
    "options",
    [
        {"byteorder": ">", "rowsperstrip": 7},
        {"tile": (48, 80), "compression": "zlib", "predictor": True},
        {"planarconfig": "separate", "bigtiff": True},
        {"extrasamples": ["assocalpha"]},
    ],
)
def test_a_tiff_keeps_its_sixteen_bits(tmp_path, options):
    expected = np.random.default_rng(0).uniform(0.3, 1, (64, 96, 4))
    stored = expected.copy()
    if "extrasamples" in options:
        stored[..., :3] *= stored[..., 3:]
    stored = np.round(65535 * stored).astype(np.uint16)
    stored = np.moveaxis(stored, 2, 0) if "planarconfig" in options else stored
    tifffile.imwrite(
        tmp_path / "a.tif", stored, photometric="rgb", **{"extrasamples": ["unassalpha"], **options}
    )
    assert abs(loaded(tmp_path / "a.tif") - expected).max() < 1e-4


def test_tiffs_of_floats_and_of_white_as_zero(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", VALUES[..., 0].astype(np.float32), photometric="miniswhite")
    assert abs(loaded(tmp_path / "a.tif")[..., 0] - (1 - VALUES[..., 0])).max() < 1e-4


def test_a_cmyk_tiff_keeps_its_plates_and_profile(dotwork):
    Image.new("CMYK", (16, 16), (102, 51, 0, 26)).save(
        dotwork.folder / "own.tif", icc_profile=profiles.press()
    )
    table = dotwork.points("cmyk", image="own.tif", separation="plates", points=700)
    assert np.bincount(table["group"].astype(int)) == pytest.approx([400, 200, 0, 100], abs=6)
    expected = profiles.press_colour([0.4, 0.2, 0, 0.1])
    assert loaded(dotwork.folder / "own.tif")[0, 0, :3] == pytest.approx(expected, abs=0.02)


def bitmap(width, height, depth, compression, between, body, header_size=40):
    header = struct.pack("<IiiHHI20x", header_size, width, height, 1, depth, compression)
    start = 14 + len(header) + len(between)
    return b"BM" + struct.pack("<I4xI", start + len(body), start) + header + between + body


GREYS = b"".join(bytes([17 * level] * 3 + [0]) for level in range(16))


@pytest.mark.parametrize(
    "data",
    [
        bitmap(5, 2, 8, 1, GREYS + bytes(960), bytes([2, 3, 0, 3, 1, 15, 7, 0, 0, 0, 5, 9, 0, 1])),
        bitmap(6, 2, 4, 2, GREYS, bytes([2, 0x3A, 0, 4, 0x1F, 0x72, 0, 0, 6, 0x9C, 0, 1])),
        bitmap(3, -2, 4, 0, GREYS, bytes([0x12, 0x30, 0, 0, 0xFE, 0xD0, 0, 0])),
        bitmap(2, 1, 16, 3, struct.pack("<3I", 0xF800, 0x7E0, 0x1F), struct.pack("<2H", 0x8421, 0x1FE3)),
        bitmap(
            1, 1, 32, 3, struct.pack("<4I68x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000), b"\x10\x50\x90\x80", 124
        ),
    ],
    ids=["runs of 8", "runs of 4", "top down", "565", "alpha"],
)
def test_bmps_of_every_kind(tmp_path, data):
    (tmp_path / "a.bmp").write_bytes(data)
    assert (
        abs(loaded(tmp_path / "a.bmp") - np.asarray(Image.open(io.BytesIO(data)).convert("RGBA")) / 255).max()
        < 0.005
    )
    (tmp_path / "a.bmp").write_bytes(data[:-4])
    assert loaded(tmp_path / "a.bmp") is None


@pytest.mark.parametrize("extension", ["bmp", "gif", "tif"])
def test_an_oversized_picture_is_refused_at_once(dotwork, extension):
    data = bytearray(save(SCENE, dotwork.folder / f"a.{extension}").read_bytes())
    if extension == "bmp":
        data[18:26] = struct.pack("<ii", 30000, 30000)
    elif extension == "gif":
        data[6:10] = struct.pack("<HH", 30000, 30000)
    else:
        for tag, side in zip((256, 257), SCENE.size, strict=True):
            data = data.replace(struct.pack("<HHII", tag, 3, 1, side), struct.pack("<HHII", tag, 3, 1, 30000))
    (dotwork.folder / "huge").write_bytes(data)
    assert "500 megapixels" in dotwork("huge", status=1).stderr


@pytest.mark.parametrize(
    "name, options",
    [
        ("a.gif", {"disposal": 2}),
        ("a.gif", {}),
        ("a.png", {"disposal": 1}),
        ("a.png", {}),
        ("a.webp", {"lossless": True}),
    ],
)
def test_an_animated_file_gives_all_its_frames(dotwork, name, options):
    frames = [Image.new("RGB", (30, 20), "white") for _ in range(3)]
    for number, frame in enumerate(frames):
        frame.paste("black", (10 * number, 5, 10 * number + 10, 15))
    frames[0].save(dotwork.folder / name, save_all=True, append_images=frames[1:], **options)
    assert [
        np.asarray(frame.convert("L")).mean()
        for frame in ImageSequence.Iterator(Image.open(dotwork.folder / name))
    ] == [212.5] * 3

    table = dotwork.points("animation", frames=name, points=100)
    assert set(table["frame"]) == {0, 1, 2} and (np.floor(3 * table["u"]) == table["frame"]).all()
    assert "only the first is used" in dotwork.run("mono", image=name, points=50, formats="csv").stderr


def jpeg(picture=SCENE, **options):
    buffer = io.BytesIO()
    picture.save(buffer, "JPEG", **options)
    return buffer.getvalue()


def adobe_marker(transform):
    return b"\xff\xee\0\x0eAdobe\0\x64\0\0\0\0" + bytes([transform])


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[:-2] + bytes(600) + data[-2:],
        lambda data: data[:-2],
        lambda data: data[:2] + adobe_marker(7) + data[20:],
    ],
    ids=["padded", "no end marker", "odd Adobe marker"],
)
def test_an_odd_jpeg_with_all_its_rows_loads(dotwork, spoil, progressive):
    data = jpeg(progressive=progressive)
    (dotwork.folder / "odd.jpg").write_bytes(spoil(data))
    assert abs(loaded(dotwork.folder / "odd.jpg")[..., :3] - pixels(io.BytesIO(data))).max() < 0.01
    assert (
        "warning: odd.jpg: the JPEG" in dotwork.run("mono", image="odd.jpg", points=99, formats="csv").stderr
    )


def test_a_progressive_jpeg_that_ends_between_scans_is_refused(tmp_path):
    data = jpeg(progressive=True)
    (tmp_path / "a.jpg").write_bytes(data[: data.rindex(b"\xff\xc4")])
    assert loaded(tmp_path / "a.jpg") is None


def test_the_first_exif_block_counts(tmp_path):
    blocks = []
    for orientation in 6, 1:
        exif = Image.Exif()
        exif[0x112] = orientation
        blocks.append(b"\xff\xe1" + struct.pack(">H", len(exif.tobytes()) + 2) + exif.tobytes())
    (tmp_path / "a.jpg").write_bytes(jpeg()[:2] + b"".join(blocks) + jpeg()[2:])
    assert loaded(tmp_path / "a.jpg").shape[:2] == (96, 64)


def test_a_cmyk_jpeg_without_adobes_marker_holds_plain_ink(tmp_path):
    # Pillow stores the complement, and says so with the marker.
    data = jpeg(Image.new("CMYK", (8, 8), (255, 0, 255, 255)), quality=100)
    (tmp_path / "a.jpg").write_bytes(data.replace(adobe_marker(0), b""))
    assert loaded(tmp_path / "a.jpg")[0, 0, :3] == pytest.approx([1, 0, 1], abs=0.01)


def test_a_map_is_data(dotwork):
    with open(dotwork.folder / "height.png", "wb") as file:
        png.Writer(256, 1, greyscale=True, gamma=1).write(file, [list(range(256))])
    kinds = "{width: 100, terrain: height.png, relief: 100, list: [{name: a}]}"
    stages = f"[kinds: {kinds}, optimize: {{points: 99}}, scatter, instances: {{formats: csv}}]"
    dotwork.run(dotwork.write("hill.yaml", f"stages: {stages}"))
    table = read_csv(dotwork.out / "hill.csv")
    assert table["z"] == pytest.approx(100 * table["u"], abs=1)


@pytest.mark.parametrize("orientation", [1, 2, 6, 7])
@pytest.mark.parametrize("rotate, mirror", [(90, False), (180, False), (-90, True), (0, True)])
def test_turning_and_mirroring_come_between_exif_and_the_crop(dotwork, orientation, rotate, mirror):
    exif = Image.Exif()
    exif[0x112] = orientation
    SCENE.save(dotwork.folder / "in.png", exif=exif)
    turned = ImageOps.exif_transpose(Image.open(dotwork.folder / "in.png")).rotate(-rotate, expand=True)
    (ImageOps.mirror(turned) if mirror else turned).crop((3, 5, 23, 35)).save(dotwork.folder / "plain.png")

    job = {"points": 30, "separation": "naive"}
    ours = dotwork.points(
        "mono", "--set", "load.crop=3,5,20,30", image="in.png", rotate=rotate, mirror=mirror, **job
    )
    assert (ours["uv"] == dotwork.points("mono", image="plain.png", **job)["uv"]).all()


@pytest.mark.parametrize("page, size", [("A6", (148, 105)), ("A6 portrait", (105, 148))])
def test_fill_crops_the_middle_to_the_page(dotwork, page, size):
    picture = dotwork.picture("wide.png", np.kron([[1, 0.5, 0.5, 1]], np.ones((50, 50))))
    table = dotwork.points("mono", "--fill", image=picture, page=page, points=2000, polish="false")
    assert (table["page_width"][0], table["page_height"][0]) == size
    for column, side in zip("xy", size, strict=True):
        assert (table[column].min(), table[column].max()) == pytest.approx((10, side - 10), abs=2)

    assert "needs a page" in dotwork.run("mono", "--fill", status=2).stderr
    assert "only by 90" in dotwork.run("mono", rotate=45, status=2).stderr
