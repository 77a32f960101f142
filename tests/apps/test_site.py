"""What the static site does beyond the local studio, in Chromium."""

import gzip
import io
import re
import struct
import time
import zlib

import pytest
from helpers import BUILD, EXTRAS, PROGRAM, SAMPLES, judge, needs_extras, tool
from PIL import Image
from playwright.sync_api import expect
from user import sample

either_way = pytest.mark.parametrize("backend", ["site", "site without threads"])

LONGEST_PAUSE = """() => {
    window.longestPause = 0;
    let last = performance.now();
    setInterval(() => {
        longestPause = Math.max(longestPause, performance.now() - last);
        last = performance.now();
    }, 10);
}"""
LITTLE_MEMORY = """WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(limits) {
        if (limits.maximum > 4096) throw new RangeError('could not allocate memory');
        super(limits);
    }
}"""


@pytest.fixture
def backend():
    return "site"


def encoded(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return file.getvalue()


def test_the_whole_site_is_at_most_one_and_a_half_megabytes():
    sizes = [len(gzip.compress(path.read_bytes(), 6)) for path in (BUILD / "web").iterdir()]
    assert 500_000 < sum(sizes) <= 1_500_000


def test_a_first_visit_by_touch_on_a_phone(start, tmp_path):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    user = start(shown=None, **phone)
    page = user.page
    expect(page.locator("#sample")).to_be_visible()
    expect(page.get_by_role("button", name="Choose a photo")).to_be_in_viewport(ratio=1)
    user.wait()
    expect(page.locator("#sample")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    with user.changing(), page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a photo").tap()
        chooser.value.set_files(SAMPLES / "chelsea.png")
    expect(page.locator("#welcome")).to_be_hidden()

    touch = page.context.new_cdp_session(page)
    for kind, reach in ("touchStart", 20), ("touchMove", 40), ("touchMove", 90):
        fingers = [{"x": 180 + side * reach, "y": 200} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(page.locator("#zoom-fit")).to_contain_text("%")

    # A quick swipe must not swallow the tap that follows it.
    started = time.time()
    for step, kind in enumerate(["touchStart", "touchMove", "touchMove", "touchEnd"]):
        fingers = [] if kind == "touchEnd" else [{"x": 150 + 40 * step, "y": 200}]
        event = {"type": kind, "touchPoints": fingers, "timestamp": started + 0.01 * step}
        touch.send("Input.dispatchTouchEvent", event)
    page.tap("#export")
    with page.expect_download() as download:
        page.tap("#download")
    assert download.value.suggested_filename == "chelsea.zip"


def png_of_kind(kind):
    picture = Image.open(SAMPLES / "coffee.png").convert("RGB").resize((300, 200))
    if kind == "alpha":
        picture.putalpha(Image.linear_gradient("L").resize(picture.size))
    return encoded({"grey": picture.convert("L"), "palette": picture.quantize()}.get(kind, picture), "PNG")


def test_a_png_gives_the_command_lines_bytes(start, dotwork):
    user = start("--points", 3000)
    for kind in "colour", "grey", "palette", "alpha":
        with user.changing():
            user.give({f"{kind}.png": png_of_kind(kind)})
        dotwork(f"{kind}.png", "--points", 3000, "--formats", "csv,svg")
        files = user.download("csv", "svg")
        assert (
            len(files) == 2
            and [name for name in files if files[name] != (dotwork.out / name).read_bytes()] == []
        )


@needs_extras
def test_a_turned_wide_gamut_jpeg_agrees_with_the_command_line(start, dotwork):
    exif = Image.Exif()
    exif[0x112] = 6
    profile = (EXTRAS / "test-files/icc/AdobeCompat-v2.icc").read_bytes()
    picture = Image.open(SAMPLES / "coffee.png").convert("RGB")
    user = start("--points", 30000, "--margin", 0, "--dpi", 150)
    with user.changing():
        user.give({"wide.jpg": encoded(picture, "JPEG", exif=exif, icc_profile=profile, quality=92)})
    (user.folder / "site.png").write_bytes(user.download("png")["wide.png"])
    (user.folder / "narrow.jpg").write_bytes(encoded(picture, "JPEG", exif=exif, quality=92))

    dotwork("wide.jpg", "narrow.jpg", "--points", 30000, "--margin", 0, "--dpi", 150, "--formats", "png")
    wide, narrow = (
        judge("tone", dotwork.out / name, user.folder / "site.png") for name in ("wide.png", "narrow.png")
    )
    assert wide["mean"] < 0.5 < narrow["mean"]


def test_plots_and_plates_are_the_command_lines(start):
    user = start("line", "--points", 600, "--dpi", 40, "--page", "A5")
    assert {"astronaut.gcode", "astronaut.hpgl"} < set(user.check_exports("gcode", "hpgl"))
    user.choose("riso")
    user.type("--points", "900")
    plates = user.download("plates")
    assert len(plates) >= 6 and all("-plate-" in name for name in plates)


def test_all_that_is_offered_works(start):
    user = start("--points", 300, "--dpi", 30, "--width", "60mm")
    page = user.page
    for flag in "--profile", "--renderer", "--sheet", "--set press.label":
        expect(user.control(flag)).to_have_count(0)
    page.click("#export")
    formats = user.formats()
    page.keyboard.press("Escape")
    assert len(formats) == 10 and len(user.download(*formats)) == 21
    for flag in "--marks", "--set press.mirror":
        with user.changing():
            user.control(flag).locator("input").dispatch_event("click")
    assert len(user.download(*formats)) == 21

    page.click("#choose-recipe")
    offered = page.locator("[data-recipe]").evaluate_all("cards => cards.map(card => card.dataset.recipe)")
    assert {"cmyk", "line", "mono", "plotter", "restyle", "riso", "white-on-black"} <= set(offered)
    assert not {"cells", "animation", "forest"} & set(offered)
    expect(page.locator('canvas[data-drawn="true"]')).to_have_count(len(offered))
    expect(page.locator("#full-build")).to_contain_text("full build")
    page.keyboard.press("Escape")

    user.give({"holiday.mp4": b"\0\0\0\x18ftypmp42"})
    expect(page.locator("#lasting")).to_contain_text("needs the full build")


def test_after_one_visit_it_works_offline_and_keeps_the_picture(start, site):
    user = start("--points", 2000)
    page = user.page
    with user.changing():
        user.give({"my cat.png": sample("chelsea.png")})
    user.type("--gamma", "1.4")
    before = user.pixels()

    site.stop()
    page.context.set_offline(True)
    page.reload()
    user.wait()
    expect(user.control("--image")).to_contain_text("my cat.png")
    assert (user.pixels() == before).all()
    user.choose("restyle")
    assert "restyle.svg" in user.download("svg")

    page.on("dialog", lambda dialog: dialog.accept())
    page.click("#about summary")
    with page.expect_navigation():
        page.get_by_role("button", name="Forget my work").click()
    user.wait()
    expect(page.locator("#undo")).to_be_disabled()
    assert page.evaluate("import('./storage.js').then(storage => storage.keptPaths())") == []


def test_a_link_carries_settings_as_text_and_they_are_checked(start, site):
    markup = "<img src><b>"
    user = start("riso", "--points", 900, "--inks", f"{markup}=#ff0000,blue", "--dots.gap", 0, "--seed", 7)
    page = user.page
    expect(page.get_by_label(f"Ink 1: {markup}")).to_be_visible()
    with user.changing():
        user.give({"secret.png": sample("astronaut.png")})
    page.click("#export")
    page.click("#copy-link")
    expect(page.locator("#export-note")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    page.keyboard.press("Escape")
    assert "secret" not in link

    other = start("mono", "--points", 50)
    with other.changing():
        other.page.goto(link)
    assert (other.pixels() == user.pixels()).all() and other.page.locator("img").count() == 1

    for settings, message in (
        ({"recipe": "/etc/passwd"}, "no recipe '/etc/passwd'"),
        ({"recipe": "forest"}, "no recipe 'forest'"),
        ({markup: 1}, f"no setting '{markup}'"),
        ({"job.out": "/"}, "no setting 'job.out'"),
        ({"seed": "many"}, "--seed"),
        ({"gamma": "$points"}, "cannot start with \\$"),
    ):
        page.goto(site.link(**settings))
        expect(page.locator("#lasting")).to_contain_text(re.compile(message))
    expect(page.locator("#recipe-name")).to_have_text("Riso")
    page.goto(site.link(recipe="mono", gamma=99))
    expect(user.control("--gamma").locator(".fault")).to_contain_text("out of range")


@either_way
def test_long_work_neither_freezes_the_page_nor_outlasts_a_change(start):
    user = start("mono", "--points", 500, "--quality", "best")
    page = user.page
    page.evaluate(LONGEST_PAUSE)
    user.type("--points", "2M", "draft")
    expect(page.locator("#status")).to_contain_text("optimize")
    page.click("#zoom-in")
    user.wait("draft")

    # The two million would take minutes.
    started = time.time()
    user.type("--points", "600")
    assert time.time() - started < 20 and page.evaluate("longestPause") < 2000


def empty_png(width, height):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    header = chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 1, 0, 0, 0, 0))
    rows = chunk(b"IDAT" + zlib.compress(bytes((width // 8 + 1) * height)))
    return b"\x89PNG\r\n\x1a\n" + header + rows + chunk(b"IEND")


def test_limits_and_unreadable_pictures_are_named_and_the_work_stays(start):
    user = start("--points", 800)
    page = user.page
    good = user.pixels()
    small = Image.new("RGB", (40, 40))
    for name, content, message in (
        ("huge.png", empty_png(9000, 8000), "limit of 64 megapixels"),
        ("scan.tif", encoded(small, "TIFF"), "cannot decode TIFF"),
        ("phone.heic", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic" + bytes(99), "cannot decode HEIC"),
        ("cut.jpg", encoded(small, "JPEG")[:99], "as JPEG"),
    ):
        with user.changing(None):
            user.give({name: content})
        expect(page.locator(".fault:visible")).to_contain_text(re.compile(f"{name}.*{message}"))
        assert (user.pixels() == good).all()
        with user.changing():
            page.click("#undo")

    user.type("--points", "5M", None)
    expect(user.control("--points").locator(".fault")).to_contain_text(re.compile("4,?000,?000|4e\\+06"))


def test_when_memory_runs_out_it_says_so_and_goes_on(start):
    user = start("--points", 800, script=LITTLE_MEMORY)
    with user.changing():
        user.give({"cat.png": sample("chelsea.png")})
    good = user.pixels()
    with user.changing(None):
        user.give({"large.png": empty_png(8000, 7000)})
    expect(user.page.locator(".fault:visible")).to_contain_text("out of memory")
    with user.changing():
        user.page.click("#undo")
    assert (user.pixels() == good).all()


def test_text_files_of_ones_own_are_read_as_the_command_line_reads_them(start):
    recipe = """# With an anchor and a merge.
params:
  ink: '#fffff0'
stages:
  - load: {path: astronaut.png}
  - separate:
      inks: [café]
      ink_file: pens.csv
      paper: $ink
  - mixtures
  - optimize: {points: 300}
  - dots: &small {suffix: a, page: A6, formats: [svg]}
  - dots: {<<: *small, suffix: b}
"""
    user = start("mono", "--points", 50)
    pens = "name,color\ncafé,#6f4e37\n".encode("utf-16")
    with user.changing():
        user.give({"own.yaml": recipe.encode(), "pens.csv": pens, "astronaut.png": sample("astronaut.png")})
    assert b"#6f4e37" in user.check_exports()["own-b.svg"]

    for text in recipe.replace("points: 300", "pints: 300"), recipe.replace("- mixtures", "- mixturs"):
        (user.folder / "bad.yaml").write_text(text)
        place = re.search(
            r"bad.yaml:\d+:\d+: .*", tool("sh", "-c", f"{PROGRAM} run bad.yaml 2>&1; true", cwd=user.folder)
        )
        user.give({"bad.yaml": text.encode(), "pens.csv": pens, "astronaut.png": sample("astronaut.png")})
        expect(user.page.locator("#fault")).to_have_text(place[0])
    for text, message in (b"stages: &loop [*loop]", "32 levels"), (b"a: 1\nstages: [}", r"bad.yaml:2:\d+: "):
        user.give({"bad.yaml": text})
        expect(user.page.locator("#fault")).to_contain_text(re.compile(message))
