"""The studio's page, in Chromium, used as a person would use it."""

import io
import re
import time

import numpy as np
import pytest
from helpers import RECIPES, SAMPLES, tool
from PIL import Image
from playwright.sync_api import expect
from user import sample

on_both = pytest.mark.parametrize("backend", ["local", "site"])
on_all = pytest.mark.parametrize("backend", ["local", "site", "site without threads"])


@on_all
def test_a_print(start):
    user = start("--points", 4000, "--dpi", 60)
    page = user.page
    with user.changing():
        user.give({"cat.png": sample("chelsea.png")})
    expect(user.control("--image")).to_contain_text("cat.png")
    process = user.pixels()

    with user.changing():
        page.get_by_label("Ink 1: cyan").click()
        page.get_by_role("group", name="riso").get_by_role("button", name=re.compile("^teal$", re.I)).click()
    page.keyboard.press("Escape")
    expect(page.get_by_label("Ink 1: teal")).to_be_focused()
    teal = user.pixels()
    assert np.abs(teal - process).mean() > 1

    user.type("--points", "6,000")
    expect(page.locator("#headline")).to_contain_text(
        re.compile(r"6,000 dots.*\d\.\d\d mm.*\d+% ink coverage")
    )
    with user.changing():
        page.click("#undo")
    expect(user.field("--points")).to_have_value("4,000")
    assert (user.pixels() == teal).all()
    with user.changing():
        page.keyboard.press("Control+Shift+Z")

    page.click("#headline")
    expect(page.locator("#figures")).to_contain_text("teal", ignore_case=True)
    files = user.check_exports("csv", "press")
    assert sorted(files) == ["cat-press.pdf", "cat.csv", "cat.pdf", "cat.png", "cat.svg"]
    assert files["cat.csv"].count(b"\n") == 6001 and b",teal," in files["cat.csv"].lower()


@on_all
def test_zooming_comparing_one_ink_and_reloading(start):
    user = start(SAMPLES / "astronaut.png", "--points", 5000)
    page = user.page
    page.get_by_label("Show magenta alone").click()
    user.wait()
    alone = user.pixels()
    assert alone[..., 0][alone[..., 3] > 0].min() >= 0xEC and alone[..., 1][alone[..., 3] > 0].min() == 0
    page.get_by_label("Show magenta alone").click()

    # On the left is the photograph itself.
    page.click("#compare")
    user.wait()
    paper = page.locator("#paper").bounding_box()
    stage = page.locator("#viewer").bounding_box()
    side = round(paper["width"] * 19 / 21)
    left, top = (round(paper[axis] - stage[axis] + paper["width"] / 21) for axis in "xy")
    photograph = np.asarray(Image.open(SAMPLES / "astronaut.png").convert("RGB").resize((side, side)), int)
    errors = np.abs(user.pixels()[top : top + side, left : left + side, :3] - photograph)
    assert errors[:, : side // 2 - 2].mean() < 8 and errors[:, side // 2 + 2 :].mean() > 25
    page.keyboard.press("c")

    # Dots fill the window, and their rims are still one pixel wide.
    page.mouse.move(300, 300)
    for _ in range(6):
        page.mouse.wheel(0, -240)
    expect(page.locator("#zoom-fit")).to_have_text(re.compile(r"\d{4}%"))
    user.wait()
    near = user.pixels()
    counts = np.sort(np.unique(near @ [1 << 16, 1 << 8, 1, 0], return_counts=True)[1])
    assert len(counts) > 50 and counts[-16:].sum() > 0.96 * counts.sum()

    page.mouse.down()
    page.mouse.move(400, 350)
    page.mouse.up()
    user.wait()
    assert np.abs(user.pixels()[50:, 100:] - near[:-50, :-100]).mean() < 0.5

    user.type("--gamma", "1.3")
    before = user.pixels()
    page.reload()
    user.wait()
    expect(user.field("--gamma")).to_have_value("1.3")
    assert (user.pixels() == before).all()
    with user.changing():
        page.click("#undo")
    expect(user.field("--gamma")).to_have_value("1")


@on_all
def test_a_draft_comes_first_and_the_picture_stays_up(start):
    user = start("mono", "--points", 500, "--quality", "best")
    page = user.page
    user.type("--points", "600k", "draft")
    expect(page.locator("#status")).to_contain_text(re.compile(r"Draft · optimize \d+%"))
    page.click("#stop")
    expect(page.locator("#status")).to_contain_text("Stopped")
    page.get_by_role("button", name="Resume").click()
    expect(page.locator("#status")).to_contain_text("optimize")
    user.type("--points", "700")
    good = user.pixels()

    # One drag is one step back.
    user.control("--gamma").scroll_into_view_if_needed()
    slider = user.control("--gamma").locator("input[type=range]").bounding_box()
    with user.changing():
        page.mouse.move(slider["x"] + slider["width"] / 2, slider["y"] + 10)
        page.mouse.down()
        page.mouse.move(slider["x"] + slider["width"] * 0.8, slider["y"] + 10, steps=12)
        page.mouse.up()
    assert float(user.field("--gamma").input_value()) > 1.5
    with user.changing():
        page.click("#undo")

    for flag, text, message in (
        ("--gamma", "99", "out of range"),
        ("--margin", "2 feet", "needs a unit"),
        ("--margin", "200", "margin"),
    ):
        user.type(flag, text, None)
        expect(user.control(flag).locator(".fault")).to_contain_text(message)
        expect(page.locator(".fault:visible")).to_have_count(1)
        assert (user.pixels() == good).all()
        with user.changing():
            user.control(flag).get_by_label("Reset").click()
        expect(page.locator(".fault:visible")).to_have_count(0)

    user.type("--diameter", "6")
    expect(user.field("--points")).to_have_value("")
    expect(page.locator("#headline")).to_contain_text("6.00 mm")


@on_both
def test_a_plot_with_a_pasted_picture_a_crop_and_a_page(start):
    user = start("--points", 500)
    page = user.page
    with user.changing():
        user.give({"image.png": sample("astronaut.png")}, "paste")
    with user.changing():
        page.click("#choose-recipe")
        expect(page.locator('[data-recipe="plotter"] canvas')).to_have_attribute("data-drawn", "true")
        page.click('[data-recipe="plotter"]')
    expect(user.control("--image")).to_contain_text("image.png")
    user.type("--pen", "2")

    page.click("#crop")
    box = page.locator("#crop-box")
    expect(box).to_be_focused()
    whole = box.bounding_box()
    box.locator("i").last.hover()
    page.mouse.down()
    page.mouse.move(whole["x"] + whole["width"], whole["y"] + whole["height"] / 2)
    page.mouse.up()
    with user.changing():
        page.click("#crop-done")
    expect(page.locator("#headline")).to_contain_text(re.compile(r"210 × 120 mm.*about \d+ min to plot"))

    with user.changing():
        user.control("--page").get_by_label("Page", exact=True).select_option("A5")
    expect(page.locator("#headline")).to_contain_text("210 × 148 mm")
    assert b'stroke-width="2"' in user.check_exports()["image.svg"]


@on_both
def test_sizes_are_among_the_first_controls(start):
    user = start("mono", "--points", 1500, "--dpi", 50)
    page = user.page
    expect(page.locator('.leading [data-flag="--sizes"]')).to_be_in_viewport()
    with user.changing():
        page.get_by_role("button", name="varied").click()
    expect(page.locator("#headline")).to_contain_text(re.compile(r"1,500 dots.*\d–\d"))
    with user.changing():
        user.control("--sizes").get_by_label("Smallest", exact=True).fill("90")
        page.keyboard.press("Enter")
    user.check_exports()
    with user.changing():
        page.get_by_role("button", name="equal").click()
    expect(page.locator("#headline")).not_to_contain_text("–")


def test_a_line_and_a_mosaic(start):
    user = start("line", "--points", 800, "--dpi", 50)
    page = user.page
    expect(page.locator("#headline")).to_contain_text(re.compile(r"^1 stroke .*min to plot"))
    with user.changing():
        page.click("#choose-recipe")
        expect(page.locator('[data-recipe="cells"] canvas')).to_have_attribute("data-drawn", "true")
        page.click('[data-recipe="cells"]')
    with user.changing():
        user.type("--points", "400")
    with user.changing():
        user.control("--look").get_by_role("combobox").select_option("mosaic")
    expect(page.locator("#headline")).to_contain_text("400 tiles")
    expect(user.control("--machine").get_by_role("combobox")).to_have_value("auto")
    user.check_exports()


def test_a_clip(start):
    user = start("animation", "--frames", SAMPLES / "orbit/0[01].png", "--points", 600, "--dpi", 30)
    page = user.page
    with user.changing():
        user.give({f"{frame}.png": sample(f"orbit/{4 * frame:02}.png") for frame in range(6)})
    expect(page.locator("#frame-number")).to_have_text("1 / 6")
    first = user.pixels()

    page.locator("#scrub").fill("4")
    expect(page.locator("#viewer")).to_have_attribute("data-frame", "4")
    assert np.abs(user.pixels() - first).mean() > 1
    page.click("#play")
    seen, started = set(), time.time()
    while len(seen) < 6 and time.time() < started + 60:
        seen.add(page.get_attribute("#viewer", "data-frame"))
    assert len(seen) == 6
    page.get_by_label("Pause").click()

    files = user.check_exports("csv")
    assert Image.open(io.BytesIO(files["animation.gif"])).n_frames == 6


def test_a_dropped_video(start, tmp_path):
    source = ["-f", "lavfi", "-i", "testsrc2=160x90:r=5:d=1", "-f", "lavfi", "-i", "sine=d=1"]
    tool("ffmpeg", *source, "-pix_fmt", "yuv420p", tmp_path / "source.mp4")
    user = start("--points", 300)
    with user.changing("draft"):
        user.give({"holiday.mp4": (tmp_path / "source.mp4").read_bytes()})
    user.type("--points", "500")
    user.page.click("#compare")
    user.page.locator("#scrub").fill("3")
    user.wait()
    expect(user.page.locator("#frame-number")).to_have_text("4 / 5")
    assert np.ptp(user.pixels()[..., :3], axis=2).max() > 200
    user.page.click("#export")
    assert [name for name in user.formats() if user.format(name).is_checked()] == ["mp4"]
    user.page.keyboard.press("Escape")
    assert sorted(user.check_exports("gif")) == ["holiday.gif", "holiday.mp4"]


def test_a_scene_with_a_map_and_a_sprite(start):
    user = start("forest", "--points", 200, "--pixels", 300, "--world", 150)
    page = user.page
    with user.changing():
        user.give({"lake.png": sample("maps/left.png")})
        page.locator("#slots").get_by_role("button", name="Spruce: density").click()
    star = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">'
    star += b'<path d="M0 9L4 0L9 9z" fill="#f0f"/></svg>'
    with user.changing():
        user.give({"star.svg": star})
        page.locator("#slots").get_by_role("button", name="Oak: sprite").click()
    assert (user.pixels() == [255, 0, 255, 255]).all(axis=2).sum() > 500

    page.get_by_text("More", exact=True).click()
    page.locator(".section .section > summary", has_text="World").click()
    with user.changing():
        user.give({"hills.png": sample("island/height.png")}, onto='[data-flag="--set kinds.terrain"] .file')
    with user.changing():
        page.get_by_label("Remove 7 of List").click()
    expect(page.locator("#headline")).to_contain_text("200 objects")

    rows = user.check_exports("glb")["forest.csv"].decode()
    assert "oak,star.svg" in rows and "larch" not in rows and "maple" in rows


def test_a_dropped_mesh_is_covered_and_brings_its_material(start):
    user = start("colors", "--points", 50)
    square = b"v 0 0 0\nv 1 0 0\nv 1 0 -1\nv 0 0 -1\nusemtl green\nf 1 2 3 4\n"
    with user.changing():
        user.give({"lawn.obj": b"mtllib lawn.mtl\n" + square, "lawn.mtl": b"newmtl green\nKd 0 1 0\n"})
    expect(user.page.locator("#headline")).to_contain_text("6,000 objects")
    shown = user.pixels().astype(int)
    assert (shown[..., 1] > shown[..., 0] + 150).mean() > 0.05


@on_both
def test_ones_own_recipe_gets_its_controls_and_names_stay_text(start):
    user = start("mono", "--points", 50)
    page = user.page
    markup = "<img src=x onerror=alert(1)>"
    recipe = f"""
about: "{markup}"
params: {{density: {{default: 300, help: "{markup}"}}, pens: [{{name: "{markup}", color: red}}, blue]}}
stages:
  - load: {{path: "{markup}.png"}}
  - separate: {{inks: $pens}}
  - mixtures
  - optimize: {{points: $density}}
  - dots: {{suffix: whole, formats: [svg]}}
  - dots: {{suffix: small, page: A6, formats: [svg]}}
"""
    with user.changing():
        user.give({"mine.yaml": recipe.encode(), f"{markup}.png": sample("chelsea.png")})
    user.type("--density", "400")
    expect(page.locator("#help")).to_have_text(markup)
    page.click("#headline")
    expect(page.locator("#figures")).to_contain_text(markup)
    expect(page.locator("#log")).to_contain_text(f"read {markup}.png")
    page.locator("#view-tabs").get_by_text("Small").click()
    expect(page.locator("#headline")).to_contain_text("148 × 105 mm")
    assert sorted(user.check_exports()) == ["mine-small.svg", "mine-whole.svg"]
    assert page.locator("img").count() == 1

    user.give({"broken.yaml": b"stages: [dot]"})
    expect(page.locator("#fault")).to_have_text(re.compile("^broken.yaml:1:10: .*did you mean 'dots'"))


def test_every_recipe_has_a_thumbnail_and_named_controls(start):
    user = start("colors", "--points", 50)
    page = user.page
    page.click("#choose-recipe")
    expect(page.locator('canvas[data-drawn="true"]')).to_have_count(len(RECIPES))
    page.keyboard.press("Escape")

    for recipe in [name for name in RECIPES if name != "colors"]:
        with user.changing(None):
            page.click("#choose-recipe")
            page.click(f'[data-recipe="{recipe}"]')
        expect(user.control("--seed")).to_be_attached()
        unnamed = "all => all.filter(e => !(e.ariaLabel || e.textContent.trim() || e.labels.length)).length"
        assert page.locator("#panel :is(input, select, button)").evaluate_all(unnamed) == 0


@on_both
def test_the_keyboard_a_narrow_window_and_the_dark(start):
    user = start("mono", "--points", 500, viewport={"width": 360, "height": 700}, color_scheme="dark")
    page = user.page
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate("document.getElementById('panel').scrollWidth") == 360
    expect(page.locator("body")).to_have_css("background-color", "rgb(34, 34, 34)")
    page.click("#theme")
    expect(page.locator("body")).to_have_css("background-color", "rgb(252, 252, 252)")

    slider = page.get_by_label("Brightness slider")
    for _ in range(40):
        if not slider.evaluate("e => e === document.activeElement"):
            page.keyboard.press("Tab")
    with user.changing():
        page.keyboard.press("ArrowRight")
    assert float(user.field("--gamma").input_value()) > 1
    page.keyboard.press("+")
    expect(page.locator("#zoom-fit")).to_contain_text("%")
    with user.changing():
        page.keyboard.press("Control+z")
    expect(user.field("--gamma")).to_have_value("1")
