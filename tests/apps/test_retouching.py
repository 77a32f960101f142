"""The studio's brushes, curve and crop box, on both back ends."""

import io
import re

import numpy as np
import pytest
from PIL import Image, ImageDraw
from playwright.sync_api import expect

pytestmark = pytest.mark.parametrize("backend", ["local", "site"])


def as_png(picture):
    file = io.BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()


def open_picture(start, picture, **options):
    user = start("mono", "--points", 4000, "--margin", 0, "--dpi", 30, **options)
    with user.changing():
        user.give({"own.png": as_png(picture)})
    return user


def table_of(files):
    return np.genfromtxt(
        io.BytesIO(files["own.csv"]), delimiter=",", names=True, usecols=("u", "v", "radius")
    )


def dots(user):
    return table_of(user.download("csv"))


def near(table, u, v, reach=0.06):
    return table[(abs(table["u"] - u) < reach) & (abs(table["v"] - v) < reach)]


def ink_near(table, u, v):
    return (near(table, u, v)["radius"] ** 2).sum()


def press(user, name):
    user.page.locator("#brush-tools").get_by_role("button", name=name).click()


def crop(user, *corners):
    user.page.click("#crop")
    expect(user.page.locator("#crop-box")).to_be_visible()
    user.drag(user.page.locator("#paper").bounding_box(), *corners)
    with user.changing():
        user.page.click("#crop-done")


def test_each_map_is_painted_turned_cropped_undone_reloaded_and_exported(start):
    user = open_picture(start, Image.new("L", (600, 400), 150))
    page = user.page
    with user.changing():
        user.control("--rotate").get_by_role("button", name="90°").click()
    with user.changing():
        user.control("--mirror").get_by_role("switch").click()
    crop(user, (0.1, 0.3), (0.9, 0.9))
    expect(page.locator("#headline")).to_contain_text("210 × 23")

    page.get_by_label("Paint: Mask").click()
    press(user, "Remove")
    page.locator("#brush-size").fill("7.5")
    user.paint((0.25, 0.2), (0.25, 0.25))
    page.select_option("#brush-map", "dodge")
    page.locator("#brush-size").fill("7.5")
    page.locator("#brush-softness").fill("0.2")
    for _ in range(3):
        user.paint((0.75, 0.2), (0.75, 0.25))
    page.select_option("#brush-map", "detail")
    page.locator("#brush-size").fill("7.5")
    user.paint((0.25, 0.7), (0.25, 0.8))

    def check(table, places):
        masked, lightened, finer, plain = places
        assert len(near(table, *masked)) == 0 and len(table) == 4000
        assert 0 < ink_near(table, *lightened) < 0.7 * ink_near(table, *plain)
        assert near(table, *finer)["radius"].mean() < 0.8 * near(table, *plain)["radius"].mean()

    places = [(0.25, 0.22), (0.75, 0.22), (0.25, 0.75), (0.75, 0.75)]
    painted = dots(user)
    check(painted, places)

    # The next stroke starts from the map as the undoing and the reload left it.
    user.paint((0.75, 0.7), (0.75, 0.8))
    with user.changing():
        page.click("#undo")
    page.reload()
    user.wait()
    assert (dots(user) == painted).all()
    page.get_by_label("Paint: Mask").click()
    press(user, "Remove")
    page.locator("#brush-size").fill("5")
    user.paint((0.5, 0.5))
    press(user, "Done")
    with user.changing():
        user.control("--mirror").get_by_role("switch").click()

    # The box was even from side to side, so all is now mirrored in it.
    table = table_of(user.check_exports("svg"))
    check(table, [(1 - u, v) for u, v in places])
    assert len(near(table, 0.5, 0.5, 0.015)) == 0

    with user.changing():
        user.give({"next.png": as_png(Image.new("L", (50, 50), 99))})
    for flag in "--mask", "--dodge", "--detail":
        expect(user.control(flag)).to_contain_text("Choose…")


def test_erasing_takes_a_stroke_back(start):
    user = open_picture(start, Image.new("L", (300, 300), 150))
    plain = dots(user)
    user.page.get_by_label("Paint: Dodge and burn").click()
    press(user, "Darken")
    user.paint((0.4, 0.5), (0.6, 0.5))
    user.paint((0.4, 0.5), (0.6, 0.5))
    assert ink_near(dots(user), 0.5, 0.5) > 1.1 * ink_near(plain, 0.5, 0.5)

    press(user, "Erase")
    user.page.locator("#brush-softness").fill("0")
    user.page.locator("#brush-size").fill("8")
    user.paint((0.4, 0.5), (0.6, 0.5))
    assert dots(user)["radius"][0] == plain["radius"][0]


def test_one_rough_loop_frees_a_subject_at_its_edge(start):
    """A speckled disc of radius 0.3, with a patch of the background's colour in it."""
    picture = Image.new("RGB", (500, 500), (90, 120, 160))
    ImageDraw.Draw(picture).ellipse([100, 100, 400, 400], fill=(170, 110, 80))
    ImageDraw.Draw(picture).ellipse([230, 230, 270, 270], fill=(90, 120, 160))
    noise = np.random.default_rng(0).normal(0, 8, (500, 500, 1))
    user = open_picture(start, Image.fromarray((np.asarray(picture) + noise).astype(np.uint8)))
    assert len(near(dots(user), 0.1, 0.1)) > 20
    user.page.click("#paint")
    turns = np.linspace(0, 2 * np.pi, 19)
    loop = 0.5 + 0.5j + (0.275 + 0.01 * np.sin(5 * turns)) * np.exp(1j * turns)

    def reach_of_dots():
        user.paint(*zip(loop.real, loop.imag, strict=True))
        table = dots(user)
        assert len(near(table, 0.5, 0.5, 0.03)) > 20
        places = table["u"] - 0.5 + 1j * (table["v"] - 0.5)
        sectors = np.floor(12 * np.angle(places) / np.pi)
        return [abs(places[sectors == sector]).max() for sector in range(-12, 12)]

    assert reach_of_dots() == pytest.approx([0.298] * 24, abs=0.007)
    with user.changing():
        user.page.click("#undo")
    press(user, "Snap to edges")
    assert min(reach_of_dots()) > 0.315


def test_a_finger_paints_and_two_zoom(start):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    user = open_picture(start, Image.new("L", (300, 300), 150), **phone)
    page = user.page
    page.tap("#paint")
    expect(page.locator("#brush-tools")).to_have_attribute("aria-busy", "false")
    expect(page.locator("#brush-done")).to_be_in_viewport(ratio=1)
    touch = page.context.new_cdp_session(page)

    def swipe(sides):
        for kind, reach in ("touchStart", 20), ("touchMove", 40), ("touchMove", 60):
            fingers = [{"x": 180 + side * reach, "y": 160} for side in sides]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe([-1, 1])
    expect(page.locator("#zoom-fit")).to_contain_text("%")
    expect(user.control("--mask")).to_contain_text("Choose…")
    with user.changing():
        swipe([1])
    expect(user.control("--mask")).to_contain_text("Painted")


def test_the_curve_lies_over_the_histogram_and_auto_stretches_it(start):
    user = open_picture(start, Image.linear_gradient("L").point(lambda level: 64 + level // 2))
    page = user.page
    span = "path => [0.1, 0.4, 0.6, 0.9].map(x => path.isPointInFill(new DOMPoint(x, 0.05)))"
    assert page.locator(".curve .histogram").evaluate(span) == [False, True, True, False]
    with user.changing():
        page.get_by_role("button", name="Auto", exact=True).click()
    assert page.locator(".curve .histogram").evaluate(span) == [True] * 4
    straight = dots(user)["radius"][0]

    page.locator(".curve").scroll_into_view_if_needed()
    with user.changing():
        user.drag(page.locator(".curve svg").bounding_box(), (0.5, 0.5), (0.5, 0.4), (0.5, 0.25))
    handle = page.locator(".curve button").nth(1)
    expect(handle).to_have_attribute("aria-label", re.compile("50% becomes 7[456]%"))
    for button, count in ("#undo", 2), ("#redo", 3):
        with user.changing():
            page.click(button)
        expect(page.locator(".curve button")).to_have_count(count)
    assert table_of(user.check_exports("svg"))["radius"][0] < 0.85 * straight

    with user.changing():
        handle.press("ArrowDown")
    expect(handle).to_have_attribute("aria-label", re.compile("50% becomes 7[234]%"))
    with user.changing():
        handle.press("Delete")
    assert dots(user)["radius"][0] == straight


def test_a_crop_to_a_page_fills_it(start):
    user = open_picture(start, Image.new("L", (900, 600), 150))
    page = user.page
    user.type("--margin", "20")
    page.click("#crop")
    page.select_option("#crop-shape", "A5")
    page.click("#crop-way")
    box = page.locator("#crop-box")
    expect(box).to_be_visible()
    user.drag(box.bounding_box(), (1, 1), (0.8, 0.6))
    assert box.bounding_box()["height"] < 0.8 * page.locator("#paper").bounding_box()["height"]
    with user.changing():
        page.click("#crop-done")

    expect(page.locator("#headline")).to_contain_text("148 × 210 mm")
    table = np.genfromtxt(
        io.BytesIO(user.download("csv")["own.csv"]), delimiter=",", names=True, usecols=("x", "y")
    )
    reached = [pick(table[axis]) for axis in "xy" for pick in (min, max)]
    assert reached == pytest.approx([20.5, 127.5, 20.5, 189.5], abs=1.2)


def test_combing_turns_a_hedcuts_rows(start):
    user = open_picture(start, Image.new("L", (300, 300), 170))
    user.choose("hedcut")

    def upright_share():
        table = near(dots(user), 0.5, 0.5, 0.05)
        places = table["u"] + 1j * table["v"]
        offsets = places[:, None] - places + np.diag(np.full(len(places), 9))
        nearest = offsets[np.arange(len(places)), abs(offsets).argmin(axis=1)]
        return np.mean(abs(nearest.imag) > abs(nearest.real))

    assert upright_share() < 0.2
    user.page.get_by_label("Paint: Direction").click()
    for u in 0.46, 0.54:
        user.paint((u, 0.2), (u, 0.8))
    assert upright_share() > 0.8
    user.check_exports("svg")
