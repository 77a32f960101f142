"""Pictures however they were saved."""

import io
import struct
import zlib

import numpy as np
import png
import profiles
import pytest
from helpers import EXTRAS, SAMPLES, loaded, needs_extras, pixels, read_csv, tool
from PIL import Image, ImageCms, ImageOps
from profiles import decode_srgb, encode_srgb

SUITES = EXTRAS / "test-files"
SCENE = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((60, 40))


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


@needs_extras
def test_pngsuite():
    paths = sorted((SUITES / "pngsuite").glob("*.png"))
    assert len(paths) > 170
    for path in paths:
        ours = loaded(path)
        assert (ours is None) == path.name.startswith("x"), path.name
        if ours is None:
            continue
        # Without sBIT, which would have the reader drop the low bits.
        chunks = [chunk(*pair) for pair in png.Reader(bytes=path.read_bytes()).chunks() if pair[0] != b"sBIT"]
        width, height, rows, info = png.Reader(bytes=png.signature + b"".join(chunks)).asRGBA()
        theirs = np.array([list(row) for row in rows]).reshape(height, width, 4) / (2 ** info["bitdepth"] - 1)
        if abs(info.get("gamma", 1 / 2.2) - 1 / 2.2) > 0.01:
            theirs[..., :3] = encode_srgb(theirs[..., :3] ** (1 / info["gamma"]))
        if "physical" in info and info["physical"].x != info["physical"].y:
            assert ours.shape == (32, 32, 4) and abs(ours.mean() - theirs.mean()) < 0.02, path.name
            continue
        assert abs(ours[..., 3] - theirs[..., 3]).max() < 1e-4, path.name
        assert (abs(ours - theirs) * theirs[..., 3:]).max() < 1e-3, path.name


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize(
    "mode, depth", [("L", 1), ("L", 2), ("L", 4), ("L", 16), ("LA", 8), ("RGB", 8), ("RGBA", 16), ("P", 4)]
)
def test_pngs_of_every_kind(tmp_path, mode, depth, interlace):
    random = np.random.default_rng(depth)
    stored = random.integers(0, 2**depth, (13, 19, len(mode)))
    palette = random.integers(1, 256, (16, 4))
    options = (
        {"palette": palette.tolist()} if mode == "P" else {"greyscale": "L" in mode, "alpha": "A" in mode}
    )
    with open(tmp_path / "a.png", "wb") as file:
        writer = png.Writer(19, 13, bitdepth=depth, interlace=interlace, **options)
        writer.write(file, stored.reshape(13, -1).tolist())

    expected, levels = np.ones((13, 19, 4)), stored / (2**depth - 1)
    if mode == "P":
        expected = palette[stored[..., 0]] / 255
    else:
        expected[..., :3] = levels[..., : len(mode.strip("A"))]
        expected[..., 3] = levels[..., -1] if "A" in mode else 1
    assert abs(loaded(tmp_path / "a.png") - expected)[expected[..., 3] > 0].max() < 1e-4


@pytest.mark.parametrize("gamma", [0.35, 1, 2.5])
def test_a_pngs_gamma_is_applied(tmp_path, gamma):
    with open(tmp_path / "a.png", "wb") as file:
        png.Writer(256, 1, greyscale=True, gamma=gamma).write(file, [list(range(256))])
    expected = encode_srgb(np.linspace(0, 1, 256) ** (1 / gamma))
    assert abs(loaded(tmp_path / "a.png")[0, :, 1] - expected).max() < 1e-3


@pytest.mark.parametrize("name", ["wide.png", "wide.jpg"])
def test_a_profile_is_applied(tmp_path, name):
    scene = np.asarray(SCENE) / 255
    wide = decode_srgb(scene) @ np.linalg.inv(profiles.TO_SRGB @ np.transpose(profiles.WIDE_PRIMARIES)).T
    luminance = decode_srgb(scene[..., 1])
    for linear, profile, expected in (
        (wide, profiles.wide_rgb(1.5), scene),
        (luminance, profiles.grey(1.5), scene[..., 1:2]),
    ):
        stored = Image.fromarray(np.round(255 * linear.clip(0, 1) ** (1 / 1.5)).astype(np.uint8))
        stored.save(tmp_path / name, icc_profile=profile, quality=100, subsampling=0)
        assert abs(loaded(tmp_path / name)[..., :3] - expected).mean() < 0.006


def test_a_cmyk_jpegs_profile_is_applied(tmp_path):
    plates = (70, 130, 30, 20)
    Image.new("CMYK", (8, 8), plates).save(tmp_path / "a.jpg", icc_profile=profiles.press(), quality=100)
    expected = profiles.press_colour(np.array(plates) / 255)
    assert loaded(tmp_path / "a.jpg")[0, 0, :3] == pytest.approx(expected, abs=0.02)


def test_a_damaged_profile_is_a_warning(dotwork):
    SCENE.save(dotwork.folder / "a.jpg", icc_profile=profiles.wide_rgb(2)[:200])
    assert (
        "a.jpg: its colour profile is damaged"
        in dotwork.run("mono", image="a.jpg", points=9, formats="csv").stderr
    )


@pytest.mark.parametrize("endian", "<>")
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_jpeg_comes_out_upright(tmp_path, orientation, endian):
    exif = Image.Exif()
    exif[0x112], exif.endian = orientation, endian
    SCENE.save(tmp_path / "a.jpg", exif=exif.tobytes(), quality=100, subsampling=0)
    upright = np.asarray(ImageOps.exif_transpose(Image.open(tmp_path / "a.jpg"))) / 255
    assert abs(loaded(tmp_path / "a.jpg")[..., :3] - upright).max() < 0.01


@needs_extras
def test_jpegsuite():
    paths = sorted((SUITES / "jpegsuite").glob("*/*.jpg"))
    assert len(paths) > 80
    for path in paths:
        ours = loaded(path)
        if ours is None:
            # libjpeg-turbo's 8-bit interface takes neither of these.
            assert "x12_" in path.name or "dnl" in path.name
        else:
            assert abs(ours[..., :3] - pixels(path)).max() < 3 / 255, path.name


@needs_extras
def test_exif_pictures_come_out_upright():
    upright = np.asarray(Image.open(SUITES / "exif/Landscape_1.jpg"))[::7, ::7] / 255
    for number in range(9):
        assert abs(loaded(SUITES / f"exif/Landscape_{number}.jpg")[::7, ::7, :3] - upright).mean() < 0.02


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_comes_before_the_crop(dotwork, orientation):
    exif = Image.Exif()
    exif[0x112] = orientation
    SCENE.save(dotwork.folder / "turned.png", exif=exif)
    upright = ImageOps.exif_transpose(Image.open(dotwork.folder / "turned.png"))
    upright.crop((3, 5, 23, 35)).save(dotwork.folder / "plain.png")
    turned = dotwork.points("mono", "--set", "load.crop=3,5,20,30", image="turned.png", points=50)
    assert (turned["uv"] == dotwork.points("mono", image="plain.png", points=50)["uv"]).all()


@pytest.mark.parametrize(
    "mode, options", [("RGB", {"progressive": True}), ("CMYK", {}), ("RGB", {"keep_rgb": True}), ("L", {})]
)
def test_jpegs_of_every_kind(tmp_path, mode, options):
    SCENE.convert(mode).save(tmp_path / "scene.jpg", quality=100, subsampling=0, **options)
    expected = np.asarray(SCENE.convert(mode).convert("RGB")) / 255
    assert abs(loaded(tmp_path / "scene.jpg")[..., :3] - expected).max() < 0.02


def test_a_ycck_jpeg(tmp_path):
    # An Adobe marker with transform 2 says that the first three channels are YCbCr of the stored CMY.
    stored = np.asarray(ImageOps.invert(SCENE).convert("YCbCr"))
    buffer = io.BytesIO()
    Image.frombytes("CMYK", SCENE.size, np.dstack([255 - stored, 0 * stored[..., 0]]).tobytes()).save(
        buffer, "JPEG", quality=100
    )
    data = bytearray(buffer.getvalue())
    data[data.index(b"Adobe") + 11] = 2
    (tmp_path / "ycck.jpg").write_bytes(data)
    assert abs(loaded(tmp_path / "ycck.jpg")[..., :3] - np.asarray(SCENE) / 255).max() < 0.03


@needs_extras
@pytest.mark.parametrize("profile", ["DisplayP3-v4", "AdobeCompat-v2", "ProPhoto-v4", "sGrey-v4"])
@pytest.mark.parametrize("name", ["wide.png", "wide.jpg"])
def test_profiles_bring_the_scene_back(tmp_path, profile, name):
    path, scene = SUITES / "icc" / f"{profile}.icc", SCENE.convert("L" if "Grey" in profile else "RGB")
    stored = (
        scene
        if "Grey" in profile
        else ImageCms.profileToProfile(scene, ImageCms.createProfile("sRGB"), str(path))
    )
    stored.save(tmp_path / name, icc_profile=path.read_bytes(), quality=100, subsampling=0)
    assert abs(loaded(tmp_path / name)[..., :3] - np.asarray(scene.convert("RGB")) / 255).mean() < 0.006


@pytest.mark.parametrize("recipe", ["cmyk", "white-on-black"])
def test_transparent_is_bare_paper(dotwork, recipe):
    picture = dotwork.picture("cut-out.png", [[[0.5, 0.5, 0.5, 1], [0.5, 0.2, 0.1, 0]]])
    assert dotwork.points(recipe, image=picture, points=200)["u"].max() < 0.5


@pytest.mark.parametrize(
    "setting, ink",
    [
        ("invert=true", [0.2, 0.8]),
        ("gamma=0.5", [0.96, 0.36]),
        ("black=20%", [1, 0.25]),
        ("white=0.8", [0.75, 0]),
        ("cutoff=75%", [0.8, 0]),
    ],
)
def test_adjustments(dotwork, setting, ink):
    u = dotwork.points(
        "mono",
        "--set",
        f"load.{setting}",
        image=dotwork.picture("two.png", [[0.2, 0.8]]),
        points=500,
        separation="naive",
    )["u"]
    assert (u < 0.5).mean() == pytest.approx(ink[0] / sum(ink), abs=0.015)


def test_a_large_picture_is_averaged_down(dotwork):
    stripes = np.tile([[0.0, 1.0]], (1400, 1000))
    stripes[:, 1000:] = 0.75
    table = dotwork.points(
        "mono", image=dotwork.picture("large.png", stripes), points=600, separation="naive"
    )
    assert (table["u"] < 0.5).sum() == pytest.approx(400, abs=6)


def test_names_and_standard_input_make_no_difference(dotwork):
    SCENE.save(dotwork.folder / "plain.png")
    SCENE.save(dotwork.folder / "Füße [1] $5, 写真.JPG", "PNG")
    expected = dotwork.points("cmyk", image="plain.png", points=100)["uv"]
    assert (dotwork.points("cmyk", image="Füße [1] $5, 写真.JPG", points=100)["uv"] == expected).all()
    with open(dotwork.folder / "plain.png") as file:
        dotwork(
            "run",
            "cmyk",
            "--image",
            "-",
            "--points",
            100,
            "--formats",
            "csv",
            "--quality",
            "draft",
            "--out",
            "é ü/x",
            stdin=file,
        )
    assert (read_csv(dotwork.folder / "é ü/x/cmyk.csv")["uv"] == expected).all()


def test_all_white_gives_an_empty_page(dotwork):
    done = dotwork.run(
        "cmyk", image=dotwork.picture("white.png", np.ones((4, 4))), dpi=20, formats="png,svg,pdf,csv,press"
    )
    assert "warning" in done.stderr and pixels(dotwork.out / "cmyk.png").min() == 1
    assert len(read_csv(dotwork.out / "cmyk.csv")["u"]) == 0
    tool("qpdf", "--check", dotwork.out / "cmyk.pdf")


@pytest.mark.parametrize(
    "shape, points", [((1, 1), 300), ((10, 10000), 3000), ((10000, 10), 3000), ((9, 9), 1), ((9, 9), 3)]
)
@pytest.mark.parametrize("rgb", [(0, 0, 0), (0.5, 0.3, 0.1)])
def test_odd_shapes_and_counts(dotwork, shape, points, rgb):
    picture = dotwork.picture("odd.png", np.broadcast_to(rgb, (*shape, 3)))
    uv = dotwork.points("cmyk", image=picture, points=points, page="A6", dpi=30, formats="csv,png,svg,pdf")[
        "uv"
    ]
    assert len(uv) == points and uv.mean(axis=0) == pytest.approx(0.5, abs=0.2 if points < 9 else 0.04)
    if points > 9:
        # A strip is narrower than a spacing, so only its length must be evenly filled.
        along = uv[:, int(shape[0] > shape[1])]
        assert np.histogram(along, 10, (0, 1))[0] == pytest.approx(points / 10, rel=0.2)
    elif points > 1:
        assert np.ptp(uv, axis=0).max() > 0.15


def test_other_formats_say_how_to_convert(dotwork):
    SCENE.save(dotwork.folder / "photo.jpg", "PDF")
    message = dotwork.run("cmyk", image="photo.jpg", status=1).stderr
    assert "in PDF format" in message and "convert it with" in message


@pytest.mark.parametrize("name, options", [("a.png", {}), ("a.jpg", {}), ("a.jpg", {"progressive": True})])
def test_a_damaged_file_is_never_half_a_picture(tmp_path, name, options):
    SCENE.resize((200, 200)).save(tmp_path / name, **options)
    data = (tmp_path / name).read_bytes()
    middle = len(data) // 2
    for damaged in data[:0], data[:30], data[:middle], data[:-20], data[:middle] + data[middle + 500 :]:
        (tmp_path / name).write_bytes(damaged)
        assert loaded(tmp_path / name) is None


def test_an_oversized_picture_is_refused_at_once(dotwork):
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 30000, 30000, 8, 2, 0, 0, 0))
    (dotwork.folder / "huge.png").write_bytes(png.signature + header + chunk(b"IDAT", zlib.compress(b"\0")))
    assert "500 megapixels" in dotwork.run("cmyk", image="huge.png", status=1).stderr
