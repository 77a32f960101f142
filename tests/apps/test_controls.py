"""The studio's controls show what is in force, offer only what can work, and lose nothing."""

import io
import re

import numpy as np
import pytest
from helpers import PROGRAM
from PIL import Image
from playwright.sync_api import expect
from studio import Studio
from user import User, sample

on_both = pytest.mark.parametrize("backend", ["local", "site"])
SQUARE = b"v 0 0 0\nv 1 0 0\nv 1 0.1 -1\nv 0 0 -1\nf 1 2 3 4\n"


def page_list(user):
    return user.control("--page").get_by_label("Page", exact=True)


@on_both
def test_what_two_recipes_share_carries_over(start):
    user = start("mono", "--points", 900, "--gamma", 1.3, "--page", "A5", "--mark", "dash")
    user.page.get_by_text("More", exact=True).click()
    user.page.locator(".section .section > summary", has_text="Picture").click()
    user.type("--set load.black", "10")
    user.choose("riso")
    for flag, value in ("--points", "900"), ("--gamma", "1.3"), ("--set load.black", "10"):
        expect(user.field(flag)).to_have_value(value)
    expect(user.page.locator("#headline")).to_contain_text(re.compile("^900 .*148"))

    # A pen sets the number of its marks.
    user.choose("plotter")
    expect(user.field("--points")).to_have_value("")
    expect(user.control("--mark").get_by_role("combobox")).to_have_value("dash")
    expect(page_list(user)).to_have_value("A5")


def test_a_later_studio_offers_to_go_on(browser, tmp_path):
    page = browser.new_page()
    user = User(page, tmp_path)
    with Studio(PROGRAM, tmp_path, "--points", 700) as first:
        page.goto(first.address)
        user.wait()
        expect(page.locator(".offer")).to_have_count(0)
        with user.changing():
            user.give({"cat.png": sample("chelsea.png")})
        with page.expect_response(
            lambda reply: "1.5" in (reply.request.post_data or "") and "/work" in reply.url
        ):
            user.type("--gamma", "1.5")
        user.wait()
        before = user.pixels()

    with Studio(PROGRAM, tmp_path, "riso", "--points", 300) as second:
        page.goto(second.address)
        expect(page.locator(".offer")).to_contain_text("cat.png")
        with user.changing():
            page.get_by_role("button", name="Go on with it").click()
        expect(page.locator("#recipe-name")).to_have_text("CMYK")
        user.wait()
        assert (user.pixels() == before).all()
        page.close()


@on_both
def test_the_page_its_width_and_filling_it_agree(start):
    user = start("mono", "--points", 500)
    fill, width = user.control("--fill"), user.field("--width")
    expect(fill).to_have_attribute("inert", "")
    with user.changing():
        page_list(user).select_option("A3")
    with user.changing():
        user.control("--page").get_by_label("Page direction").select_option("portrait")
    expect(width).to_have_value("")
    expect(width).to_have_attribute("placeholder", "297")
    with user.changing():
        fill.get_by_role("switch").click()

    user.type("--width", "120")
    expect(page_list(user)).to_have_value("none")
    expect(fill.get_by_role("switch", include_hidden=True)).not_to_be_checked()
    expect(user.page.locator("#headline")).to_contain_text("120 × 120 mm")


@on_both
def test_chosen_inks_become_the_swatches(start):
    user = start("riso", "--points", 800)
    page = user.page
    choose = user.control("--choose").get_by_role("combobox")
    with user.changing():
        choose.select_option("2")
    printed = [text.strip() for text in page.locator("#figures td:first-child").all_text_contents()]
    assert user.control("--inks").locator(".chip").all_inner_texts() == [*printed, ""] and len(printed) == 2

    with user.changing():
        page.get_by_label("Ink 1").click()
        page.locator("#colour-tabs").get_by_text("CSS").click()
        page.get_by_role("button", name=re.compile("^tomato$", re.I)).click()
    page.keyboard.press("Escape")
    expect(choose).to_have_value("none")
    assert page.locator("#figures td:first-child").all_text_contents() == ["tomato", printed[1]]


@on_both
def test_a_time_is_in_hours_and_minutes_and_the_mark_is_the_one_drawn(start):
    user = start("plotter", "--width", "140mm")
    headline, mark = user.page.locator("#headline"), user.control("--mark").get_by_role("combobox")
    with user.changing():
        user.control("--time").get_by_role("slider").fill("55")
    expect(user.field("--time")).to_have_value("1 h 10 min")
    user.type("--time", "12")
    expect(user.field("--time")).to_have_value("12 min")
    expect(headline).to_contain_text(re.compile(r"0\.70 mm.*about 12 min to plot.*\d+% of the ink left out"))
    expect(mark).to_have_value("tap")
    with user.changing():
        user.control("--fit-time").get_by_role("combobox").select_option("enlarge")
    expect(mark).to_have_value("spiral")


@on_both
def test_marks_show_on_the_real_sheet_and_can_fit_inside(start):
    user = start("mono", "--points", 300, "--page", "A3 portrait")
    page = user.page
    page.get_by_text("Print shop", exact=True).first.click()
    for label, size in ("Crop marks", "323 × 446 mm"), ("Fit marks on the page", "297 × 420 mm"):
        with user.changing():
            page.get_by_label(label, exact=True).click()
        expect(page.locator("#headline")).to_contain_text(re.compile(f"^300 dots.*{size}"))
        shown = user.pixels()
        top = np.flatnonzero(shown[..., 3].any(axis=1))[0]
        strip = shown[top : top + 14]
        assert (strip[..., 0][strip[..., 3] > 0] < 240).sum() > 10


def test_only_what_can_work_is_offered(start):
    user = start("mono", "--points", 300)
    page = user.page
    plates = user.control("--separation").locator('option[value="plates"]')
    user.give({"scan.pdf": b"%PDF-1.4"})
    expect(page.locator("#fault")).to_contain_text("save it as a PNG or a JPEG")
    expect(page.locator("#slots")).to_be_hidden()

    user.give({"leaf.svg": sample("star.svg")})
    offered = page.locator("#slot-list button")
    expect(offered).to_have_text(
        [
            re.compile(f"^{name}")
            for name in ("Mask", "Dodge", "Detail", "Direction", "Shape", "Keep", "A picture")
        ]
    )
    page.keyboard.press("Escape")

    file = io.BytesIO()
    Image.new("CMYK", (40, 40), (90, 0, 40, 10)).save(file, "JPEG")
    with user.changing():
        user.give({"press.jpg": file.getvalue()})
    expect(plates).to_have_attribute("disabled", "")
    user.choose("cmyk")
    expect(plates).not_to_have_attribute("disabled", "")
    with user.changing():
        user.give({"cat.png": sample("chelsea.png")})
    expect(plates).to_have_attribute("disabled", "")


@pytest.mark.parametrize("recipe, kind", [("forest", "oak"), ("sky-isle", "pine")])
def test_a_mesh_becomes_the_ground_and_a_model_an_object(start, recipe, kind):
    user = start(recipe, "--points", 300, "--pixels", 200)
    page = user.page
    with user.changing():
        user.give({"lawn.obj": SQUARE})
        page.get_by_role("button", name="The ground").click()
    with user.changing():
        user.give({"barn.glb": sample("sky-isle/barn.glb")})
        page.get_by_role("button", name=f"{kind} only").click()
    expect(page.locator(".notice:visible")).to_have_count(0)

    (rows,) = user.download("csv").values()
    table = np.genfromtxt(
        io.BytesIO(rows), delimiter=",", names=True, dtype=None, comments=None, encoding="utf-8"
    )
    assert len(table) == 300 and len(set(table["kind"])) > 3 and 0 <= table["x"].min() < table["x"].max() <= 1
    assert 0.002 < table["size"].min() < table["size"].max() < 0.12
    assert b"barn" in rows
