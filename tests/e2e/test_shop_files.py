"""What print shops, viewers and editors make of our files."""

import re
from xml.etree import ElementTree

import numpy as np
import profiles
import pytest
from helpers import (
    EXTRAS,
    SAMPLES,
    difference,
    needs_extras,
    optional,
    pixels,
    rasterise,
    tool,
)
from PIL import Image, ImageCms

SMALL = {"image": SAMPLES / "astronaut.png", "points": 1500, "width": "60mm", "polish": "false"}


def coverages(pdf, dpi, *options):
    """Each plate that Ghostscript separates, from 0 to 1."""
    for path in pdf.parent.glob("sep*.tif"):
        path.unlink()
    tool("gs", "-q", "-sDEVICE=tiffsep", *options, f"-r{dpi}", "-o", pdf.with_name("sep.tif"), pdf)
    return {path.stem[4:-1]: 1 - np.asarray(Image.open(path)) / 255 for path in pdf.parent.glob("sep(*).tif")}


def blocks(values, columns, rows):
    planes = np.atleast_3d(values).astype(np.float32).transpose(2, 0, 1)
    return np.dstack([Image.fromarray(plane).resize((columns, rows), Image.BOX) for plane in planes])


def shown_by(viewer, pdf):
    """At 96 dpi."""
    shown = pdf.with_name(f"{viewer}.png")
    if viewer == "pdfium":
        optional("pypdfium2").PdfDocument(pdf)[0].render(scale=96 / 72).to_pil().save(shown)
    elif viewer == "mupdf":
        optional("pymupdf").open(pdf)[0].get_pixmap(dpi=96).save(shown)
    else:
        tool("pdftoppm", "-png", "-singlefile", "-r", 96, pdf, shown.with_suffix(""))
    return 255 * pixels(shown)


@pytest.mark.parametrize(
    "points, limits", [("100k", {"pdfium": 5, "poppler": 5, "mupdf": 5}), ("500k", {"pdfium": 10})]
)
def test_viewers_show_the_tone_of_the_png(dotwork, points, limits):
    dotwork.run("cmyk", points=points, polish="false", formats="png,pdf")
    ours = 255 * blocks(pixels(dotwork.out / "cmyk.png"), 50, 35)
    for viewer, limit in limits.items():
        assert abs(blocks(shown_by(viewer, dotwork.out / "cmyk.pdf"), 50, 35) - ours).mean() < limit, viewer
    assert (dotwork.out / "cmyk.pdf").stat().st_size < 20 * 1000 * int(points[:-1])


def check_pdfx(path):
    """PDF/X-1a:2001, line by line. Returns the output intent's identifier, and its profile or None."""
    pikepdf = optional("pikepdf")
    pdf = pikepdf.open(path, attempt_recovery=False)
    (page,), (intent,), info = pdf.pages, pdf.Root.OutputIntents, pdf.docinfo
    assert pdf.pdf_version == "1.3" and not pdf.is_encrypted

    operations = [(str(step.operator), step.operands) for step in pikepdf.parse_content_stream(page)]
    colours, paths, state = (
        {"k", "K", "cs", "CS", "scn", "SCN"},
        {"m", "l", "c", "h", "re", "f", "f*", "S", "s", "W", "n"},
        {"q", "Q", "cm", "w", "J", "j", "gs"},
    )
    assert {name for name, _ in operations} <= colours | paths | state
    for name, operands in operations:
        if name in ("cs", "CS"):
            space = page.Resources.ColorSpace[operands[0]]
            assert (space[0], space[2]) == ("/Separation", "/DeviceCMYK")

    # No transparency, and no font that could be missing.
    assert "/Group" not in page and set(page.Resources.keys()) == {"/ExtGState", "/ColorSpace"}
    for graphics in page.Resources.ExtGState.values():
        assert set(graphics.keys()) <= {"/Type", "/OP", "/op", "/OPM"}

    assert (info.GTS_PDFXVersion, info.GTS_PDFXConformance) == ("PDF/X-1:2001", "PDF/X-1a:2001")
    assert info.Trapped == pikepdf.Name("/False") and str(info.Title) == path.name.removesuffix("-press.pdf")
    assert all(re.fullmatch(r"D:\d{14}Z", str(date)) for date in (info.CreationDate, info.ModDate))
    assert [len(bytes(part)) for part in pdf.trailer.ID] == [16, 16]

    boxes = np.array([[float(edge) for edge in box] for box in (page.MediaBox, page.BleedBox, page.TrimBox)])
    assert (np.diff(boxes * (1, 1, -1, -1), axis=0) >= 0).all() and "/ArtBox" not in page

    assert intent.S == "/GTS_PDFX" and str(intent.Info)
    if "/DestOutputProfile" not in intent:
        assert intent.RegistryName == "http://www.color.org"
        return str(intent.OutputConditionIdentifier), None
    assert intent.DestOutputProfile.N == 4
    return str(intent.OutputConditionIdentifier), intent.DestOutputProfile.read_bytes()


def test_the_press_pdf_is_pdfx(dotwork):
    dotwork.run("riso", "--marks", name="Grüße (1)", formats="press", **SMALL)
    assert check_pdfx(dotwork.out / "Grüße (1)-press.pdf") == ("FOGRA39", None)

    dotwork.run("cmyk", "--set", "press.condition=cgats tr 001", formats="press", **SMALL)
    assert check_pdfx(dotwork.out / "cmyk-press.pdf") == ("CGATS TR 001", None)

    for recipe, flags in ("line", {"inks": "process"}), ("cmyk", {"shape": SAMPLES / "star.svg"}):
        dotwork.run(recipe, formats="press", points=1500, **flags)
        assert check_pdfx(dotwork.out / f"{recipe}-press.pdf") == ("FOGRA39", None)

    (dotwork.folder / "press.icc").write_bytes(profiles.press())
    assert dotwork.run("cmyk", profile="press.icc", formats="press,csv", **SMALL).stderr == ""
    assert check_pdfx(dotwork.out / "cmyk-press.pdf") == ("Custom", profiles.press())
    dotwork.run("restyle", "--set", "press.profile=press.icc", csv="output/cmyk.csv", formats="press")
    assert check_pdfx(dotwork.out / "restyle-press.pdf") == ("Custom", profiles.press())


def test_white_ink_shows_in_a_proof(dotwork):
    dotwork.run("white-on-black", formats="press,png", dpi=100, **SMALL)
    proof = rasterise(dotwork.out / "white-on-black-press.pdf", dotwork.out / "white-on-black.png")
    assert (proof.min(axis=2) < 0.8).mean() > 0.1


@needs_extras
@pytest.mark.parametrize("limit", [300, 180])
def test_a_measured_press_keeps_the_ink_limit_and_its_greys(dotwork, limit):
    profile = dotwork.folder / "fogra39.icc"
    profile.write_bytes(profiles.measured_press(EXTRAS / "test-files/print/FOGRA39L.ti3"))
    greys = np.repeat(np.linspace(0, 0.9, 10)[:, None], 3, axis=1)
    darks = [
        (0.1, 0, 0),
        (0, 0.1, 0),
        (0, 0, 0.15),
        (0.2, 0.1, 0),
        (0, 0, 1),
        (1, 0, 0),
        (0, 0.4, 0),
        (0.1, 0, 0.1),
        (0, 0.2, 0.2),
        (0.3, 0, 0),
    ]
    picture = dotwork.picture("patches.png", np.kron(np.array([greys, darks]), np.ones((40, 40, 1))))
    settings = "--set", f"separate.ink_limit={limit}%", "--set", "press.bleed=0"
    dotwork.run(
        "cmyk",
        *settings,
        image=picture,
        profile=profile,
        points=40000,
        margin=0,
        quality="normal",
        formats="press",
    )

    # Without antialiasing Ghostscript inks every pixel that a dot touches.
    plates = coverages(dotwork.out / "cmyk-press.pdf", 1200, "-dGraphicsAlphaBits=4")
    inks = np.dstack(
        [blocks(plates[name], 30, 6)[1::3, 1::3] for name in ("Cyan", "Magenta", "Yellow", "Black")]
    )
    assert 100 * inks.sum(axis=2).max() <= limit + 3

    patches = Image.frombytes("CMYK", (10, 1), np.round(255 * inks[0]).astype(np.uint8).tobytes())
    lab = np.asarray(
        ImageCms.profileToProfile(patches, str(profile), ImageCms.createProfile("LAB"), 1, "LAB")
    )[0]
    assert (
        np.hypot(*lab[:, 1:].astype(np.int8).T.astype(float)).max() < 3
        and (np.diff(lab[:, 0].astype(int)) > 0).all()
    )


@pytest.mark.parametrize("negative", ["false", "true"])
def test_a_plate_is_black_alone_with_a_trim_box(dotwork, negative):
    dotwork.run("cmyk", "--marks", "--set", f"press.negative={negative}", formats="plate-pdf", **SMALL)
    pdf = dotwork.out / "cmyk-plate-2-magenta.pdf"
    assert re.search(r"TrimBox: +36.85 +36.85 +206.93 +206.93", tool("pdfinfo", "-box", pdf))
    plates = coverages(pdf, 150)
    assert plates.pop("Black").max() == 1 and not any(plate.any() for plate in plates.values())


def test_one_bit_plates_mirrored_negative_and_unlabelled(dotwork):
    def plates(*settings):
        words = [word for setting in ("dpi=400", *settings) for word in ("--set", f"press.{setting}")]
        dotwork.run("mono", *words, formats="plates,plate-1bit,plate-tiff", **SMALL)
        stem = dotwork.out / "mono-plate-1-black"
        grey, bits, tiff = (Image.open(f"{stem}{ending}") for ending in (".png", "-1bit.png", ".tif"))
        assert (bits.mode, tiff.mode, tiff.info["compression"], tiff.info["dpi"]) == (
            "1",
            "1",
            "group4",
            (400, 400),
        )
        # A bit is taken at its pixel's centre, so only a pixel that an edge crosses may go either way.
        bits, levels = np.asarray(bits), np.asarray(grey)
        assert bits[levels == 255].all() and not bits[levels == 0].any() and (bits == np.asarray(tiff)).all()
        assert (bits == (levels >= 128)).mean() > 0.98
        for ending in ".svg", ".pdf":
            assert (
                difference(pixels(grey.filename), rasterise(stem.with_suffix(ending), grey.filename)) < 0.015
            )
        return np.asarray(grey) / 255

    plain, unlabelled = plates(), plates("label=false")
    assert (
        plain[-130:].min() < 0.2
        and unlabelled[-130:].min() == 1
        and (plain[:-130] == unlabelled[:-130]).all()
    )
    film = 1 - plates("mirror=true", "negative=true")[:, ::-1]
    assert (
        abs(film - plain).mean() < 0.002
        and np.corrcoef(film[-130:].ravel(), plain[-130:].ravel())[0, 1] > 0.8
    )
    assert "ragged" in dotwork.run("mono", "--set", "press.dpi=50", formats="plate-1bit", **SMALL).stderr


def test_old_plates_are_named(dotwork):
    for inks, is_warned in ("pink,blue", False), ("pink,blue", False), ("pink,teal", True):
        message = dotwork.run("riso", inks=inks, formats="plate-svg", **SMALL).stderr
        assert ("earlier run" in message) == is_warned
    assert "with these: riso-plate-2-blue.svg\n" in message


@pytest.mark.parametrize("recipe, paper", [("cmyk", 1), ("white-on-black", 0)])
def test_transparent_paper(dotwork, recipe, paper):
    png = dotwork.out / f"{recipe}.png"
    dotwork.run(recipe, **SMALL)
    solid = pixels(png)
    dotwork.run(recipe, "--transparent", **SMALL)
    tool(
        "rsvg-convert",
        "-w",
        solid.shape[1],
        "-h",
        solid.shape[0],
        png.with_suffix(".svg"),
        "-o",
        dotwork.folder / "svg.png",
    )

    for path in png, dotwork.folder / "svg.png":
        rgba = np.asarray(Image.open(path)) / 255
        alpha = rgba[..., 3:]
        assert not alpha[:50].any() and difference(alpha * rgba[..., :3] + (1 - alpha) * paper, solid) < 0.005


def test_an_editable_svg_has_an_object_a_dot(dotwork):
    dotwork.run("cmyk", "--editable", **SMALL)
    svg, png = dotwork.out / "cmyk.svg", dotwork.out / "cmyk.png"
    assert len(ElementTree.parse(svg).findall("{*}g/{*}circle")) == SMALL["points"]
    assert difference(pixels(png), rasterise(svg, png)) < 0.005


def test_a_posters_sheets_join_into_the_print(dotwork):
    done = dotwork.run(
        "cmyk", points=3000, polish="false", page="240x230mm", sheet="A6", dpi=127, formats="poster,png"
    )
    assert "poster of 2 x 3 sheets" in done.stdout
    pdf, whole = dotwork.out / "cmyk-poster.pdf", pixels(dotwork.out / "cmyk.png")
    tool("qpdf", "--check", pdf)
    tool("pdftoppm", "-png", "-r", 127, pdf, dotwork.folder / "sheet")

    # Five pixels are a mm. Sheets of 148 x 105 show 128 x 85, and step by 10 less.
    for number in range(6):
        row, column = divmod(number, 2)
        part = whole[375 * row :, 590 * column :][:425, :640]
        sheet = pixels(dotwork.folder / f"sheet-{number + 1}.png")
        assert difference(sheet[50:, 50:][: part.shape[0], : part.shape[1]], part) < 0.02
        join = 50 + (25 if column else 615)
        assert sheet[27:43, join - 1 : join + 1].min(axis=1).max() < 0.9
        assert f"row {row + 1} of 3, column {column + 1} of 2" in tool(
            "pdftotext", "-f", number + 1, "-l", number + 1, pdf, "-"
        )
    assert "over the limit" in dotwork.run("mono", width="4m", sheet="A6", formats="poster", status=2).stderr


def test_dots_cut_by_the_edge_get_a_warning(dotwork):
    assert "edge cuts" in dotwork.run("mono", points=5, margin="1mm", formats="csv").stderr
    assert dotwork.run("mono", points=500, margin=0, formats="csv").stderr == ""


def test_every_tap_survives_vpype(dotwork):
    table = dotwork.points("plotter", pen="3mm", page="A6", formats="svg,csv")
    document = optional("vpype_cli").execute(
        f"read '{dotwork.out}/plotter.svg' linemerge linesort reloop linesimplify"
    )
    assert sum(abs(line[-1] - line[0]) > 0 for line in document.layers[1]) == len(table["u"])


def scene(dotwork, kind, sprites=""):
    stages = f"kinds: {{width: 40, list: [{{name: a, size: 8, {kind}}}]}}, optimize: {{points: 12}}, scatter"
    recipe = dotwork.write(
        "scene.yaml", f"stages: [{stages}, sprites: {{pixels: 300, formats: [png, svg], {sprites}}}]"
    )
    done = dotwork.run(recipe)
    png = dotwork.out / "scene.png"
    return done.stderr, pixels(png), rasterise(png.with_suffix(".svg"), png)


@pytest.mark.parametrize(
    "svg",
    [
        'viewBox="0 0 0.4 1"><rect width="0.4" height="1" fill="red"/>',
        'viewBox="0 0 40 60"><image href="leaf.png" width="40" height="60"/>',
    ],
    ids=["one unit high", "linked"],
)
def test_odd_svg_sprites_are_drawn(dotwork, svg):
    leaf = dotwork.picture("leaf.png", np.broadcast_to((1, 0, 0), (6, 4, 3)))
    dotwork.write("sprite.svg", f'<svg xmlns="http://www.w3.org/2000/svg" {svg}</svg>')
    message, *drawings = scene(dotwork, "sprite: sprite.svg")
    assert message == "" and all(
        (abs(drawing - (1, 0, 0)).max(axis=2) < 0.1).mean() > 0.03 for drawing in drawings
    )
    leaf.unlink()
    assert ("draws nothing" in scene(dotwork, "sprite: sprite.svg")[0]) == ("href" in svg)


def test_a_scene_with_a_large_ground_opens_in_libxml2(dotwork):
    dotwork.picture(
        "ground.png", np.random.default_rng(0).uniform(0.3, 0.9, (2300, 2300, 3)), compress_level=1
    )
    stages = "kinds: {width: 40, list: [{name: a}]}, optimize: {points: 5}, scatter"
    sprites = "pixels: 2300, view: top, formats: [svg], ground_image: ground.png"
    dotwork.run(dotwork.write("scene.yaml", f"stages: [{stages}, sprites: {{{sprites}}}]"))
    assert (dotwork.out / "scene.svg").stat().st_size > 12e6
    tool("xmllint", "--noout", dotwork.out / "scene.svg")


def test_a_plate_of_one_bit_has_the_same_tone_at_any_resolution(dotwork):
    image = dotwork.picture("steps.png", np.kron([[0.9, 0.75, 0.6, 0.45, 0.3, 0.15]], np.ones((60, 20))))
    job = {"image": image, "width": "60mm", "margin": 0, "points": 20000, "formats": "plate-1bit"}
    steps = []
    for dpi in 254, 2540:
        dotwork.run(
            "mono",
            "--set",
            f"press.dpi={dpi}",
            "--set",
            "press.bleed=0",
            "--set",
            "press.label=false",
            out=dpi,
            **job,
        )
        (plate,) = (dotwork.folder / str(dpi)).iterdir()
        steps.append(blocks(np.asarray(Image.open(plate)), 6, 1))
    assert steps[0] == pytest.approx(steps[1], abs=0.01) and np.ptp(steps[1]) > 0.6


def test_registration_marks_in_pixels_match_an_svg_readers(dotwork):
    flags = (
        "--points",
        50,
        "--width",
        "40mm",
        "--marks",
        "--set",
        "press.label=false",
        "--set",
        "press.dpi=400",
    )
    dotwork.run("mono", *flags, formats="plates")
    plate = dotwork.out / "mono-plate-1-black.png"
    strip = np.s_[:150]
    own, other = pixels(plate)[strip], rasterise(plate.with_suffix(".svg"), plate)[strip]
    assert (1 - own).sum() > 1000 and np.abs(own - other).sum() < 0.15 * (1 - other).sum()


def test_marks_inside_keep_the_sheet_to_the_page(dotwork):
    job = {"points": 300, "page": "A6", "fill": True, "marks": True, "marks-inside": True}
    dotwork.run("mono", "--set", "press.dpi=254", margin="20mm", formats="press,plates", **job)
    page = optional("pikepdf").open(dotwork.out / "mono-press.pdf")
    boxes = np.array([list(map(float, page.pages[0][box])) for box in ("/MediaBox", "/TrimBox")]) * 25.4 / 72
    assert boxes == pytest.approx(np.array([[0, 0, 105, 148], [20, 20, 85, 128]]), abs=0.01)

    ink = pixels(dotwork.out / "mono-plate-1-black.png")[..., 0] < 0.9
    assert ink.shape == (1480, 1050) and not ink[:85].any() and not ink[:, :85].any()
    assert ink[95:155, 198:202].any(axis=1).all() and ink[118:122, 500:550].any(axis=0).all()
    assert "at least 10mm" in dotwork.run("mono", margin="5mm", formats="press", status=2, **job).stderr
