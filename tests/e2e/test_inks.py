"""Greys in every set of inks, plates that shift, and inks that are named, listed or chosen."""

import csv
import re

import numpy as np
import profiles
import pytest
import sight
from helpers import EXTRAS, SAMPLES, needs_extras, pixels, under
from PIL import ImageColor
from scipy import ndimage
from skimage import color

PENS = "light=#bbbbbb,mid=#777777,black"


def printed(dotwork, lightnesses, recipe, **params):
    """The points, and CIELAB, of each step of a wedge."""
    count = len(lightnesses)
    params = {"points": 700 * count, "width": f"{20 * count}mm", "margin": 0, "quality": "normal", **params}
    table = dotwork.points(recipe, image=sight.wedge(dotwork, lightnesses), formats="csv,png", **params)
    return table, sight.steps_of(dotwork.out / f"{recipe}.png", count)


@pytest.mark.parametrize(
    "recipe, params",
    [
        ("cmyk", {}),
        ("cmyk", {"polish": "false"}),
        ("cmyk", {"inks": "ideal"}),
        ("mono", {"ink": "#202020"}),
        ("white-on-black", {"dpi": 600}),
        ("plotter", {"inks": PENS, "gamma": 1, "sharpen": 0, "points": "auto", "pen": "0.7mm"}),
    ],
)
def test_greys_are_true_and_shadows_distinct(dotwork, recipe, params):
    wanted = np.array([0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 48, 60, 72, 84, 92])
    seen = printed(dotwork, wanted, recipe, **params)[1]
    assert np.diff(seen[:, 0]).min() > 1
    assert seen[9:, 0] == pytest.approx(wanted[9:], abs=2)
    assert np.hypot(*seen[:, 1:].T).max() < 5


def test_inks_with_no_black_are_true_beyond_their_shadows(dotwork):
    wanted = np.array([0, 8, 16, 24, 32, 50, 65, 80])
    seen = printed(dotwork, wanted, "riso", points=12000)[1]
    assert np.diff(seen[:, 0]).min() > 2 and seen[0, 0] < 24
    assert seen[5:, 0] == pytest.approx(wanted[5:], abs=2)


def test_animation_has_the_same_tone(dotwork):
    wanted = [36, 50, 70, 90]
    for frame in 0, 1:
        sight.wedge(dotwork, wanted, f"frames/{frame}.png")
    dotwork.run("animation", frames="frames", inks="process", points=4000, formats="png", dpi=300)
    seen = sight.steps_of(max(dotwork.out.rglob("*.png")), 4)
    assert seen[:, 0] == pytest.approx(wanted, abs=2)


@pytest.mark.parametrize("grey", [0.4, 0.6, 0.8])
def test_a_press_profile_leaves_mid_tones_alone(dotwork, grey):
    (dotwork.folder / "press.icc").write_bytes(profiles.press())
    flat = dotwork.picture("flat.png", [[grey]])
    table = dotwork.points("cmyk", image=flat, profile="press.icc", points=2500, width="50mm", margin=0)

    y, x = np.mgrid[5:45:0.1, 5:45:0.1]
    covered = np.zeros((4, *x.shape), bool)
    for ink, dot_x, dot_y, radius in zip(
        *(table[name] for name in ("group", "x", "y", "radius")), strict=True
    ):
        near = np.s_[max(0, int(10 * dot_y) - 60) : max(0, int(10 * dot_y) - 40)]
        covered[int(ink), near] |= np.hypot(x[near] - dot_x, y[near] - dot_y) < radius
    on_press = color.rgb2lab(profiles.press_colour(covered.mean(axis=(1, 2))))
    assert on_press[0] == pytest.approx(color.rgb2lab(np.full(3, grey))[0], abs=2)


def test_near_black_looks_black(dotwork):
    image = dotwork.picture("dark.png", [[(0, 0, 0.05)]])
    dotwork.run("cmyk", image=image, points=3000, width="60mm", margin=0, formats="png", quality="normal")
    drawn = pixels(dotwork.out / "cmyk.png")[20:-20, 20:-20]
    assert (drawn.max(axis=2) > 0.5).mean() < 0.005
    assert (
        color.rgb2lab(drawn.mean(axis=(0, 1)))[0] < color.rgb2lab(np.array([0x23, 0x1F, 0x20]) / 255)[0] + 0.5
    )


def test_colour_goes_under_black_only_within_the_ink_limit(dotwork):
    image = dotwork.picture("shadows.png", np.linspace(0, 0.1, 20)[None].repeat(20, 0))
    inks = [
        set(dotwork.points("cmyk", "--set", f"separate.ink_limit={limit}", image=image, points=500)["ink"])
        for limit in ("100%", "300%")
    ]
    assert inks == [{"black"}, {"cyan", "magenta", "yellow", "black"}]


@pytest.mark.parametrize("recipe", ["cmyk", "plotter"])
@pytest.mark.parametrize("colour", [(0, 0, 0), (0, 0, 0.047), (0.035, 0.03, 0.04)])
def test_a_flat_black_takes_no_colour(dotwork, recipe, colour):
    logo = np.where(np.tri(40)[..., None], colour, 1)
    table = dotwork.points(recipe, image=dotwork.picture("logo.png", logo), inks="cmyk", points=900)
    assert set(table["ink"]) == {"black"}


@pytest.mark.parametrize("colour", [(0, 0, 0), (0.8, 0.1, 0.3)])
def test_a_faint_colour_prints_as_it_does_when_flattened(dotwork, colour):
    counts = []
    for values in [*colour, 0.2], 0.8 + 0.2 * np.array(colour):
        table = dotwork.points(
            "cmyk", image=dotwork.picture("a.png", np.tile(values, (9, 9, 1))), points=1000
        )
        counts.append(np.bincount(table["group"].astype(int), minlength=4))
    assert counts[0] == pytest.approx(counts[1], abs=15)


def test_a_jpegs_ringing_leaves_no_lone_dot_in_white_lettering(dotwork):
    y, x = np.mgrid[:800, :1200]
    is_white = abs(np.hypot((x % 200 - 100) * 1.3, y % 200 - 100) - 50) < 9
    image = dotwork.picture("sign.jpg", np.where(is_white[..., None], 1, [0.3, 0.35, 0.38]), quality=85)
    table = dotwork.points("cmyk", image=image, points=100_000, polish="false")
    assert not under(ndimage.binary_erosion(is_white, iterations=3), table["uv"]).any()


def test_grey_pens_take_the_light_tones(dotwork):
    table = printed(dotwork, [10, 60, 88], "plotter", inks=PENS, gamma=1, points="auto")[0]
    step = (3 * table["u"]).astype(int)
    for number, ink in enumerate(["black", "mid", "light"]):
        assert (table["ink"][step == number] == ink).mean() > 0.75


def test_an_idle_ink_is_reported_and_a_duotone_uses_it(dotwork):
    wanted = [30, 50, 70, 90]
    warning = dotwork.run(
        "riso", image=sight.wedge(dotwork, wanted), inks="blue,black", points=900, formats="csv"
    )
    assert re.search("next to no blue.*--duotone", warning.stderr)
    clip = dotwork.run("animation", frames="wedge.png", inks="blue,black", points=200, formats="csv")
    assert "next to no blue" in clip.stderr

    table, seen = printed(dotwork, wanted, "riso", inks="blue,black", duotone="true", paper="white")
    assert 0.3 < (table["ink"] == "blue").mean() < 0.8
    assert seen[:, 0] == pytest.approx(wanted, abs=2) and (seen[:, 2] < -3).all()


def test_a_shift_of_plates_keeps_the_colour(dotwork):
    """The plates are multiplied here as they would print: in register, and with two of them 0.5 mm out."""

    def change(**params):
        params = {"image": SAMPLES / "coffee.png", "points": 7000, "width": "100mm", "margin": 0, **params}
        dotwork.run("riso", formats="csv", quality="normal", **params)
        layers = []
        for ink in range(3):
            dotwork.run("restyle", csv="output/riso.csv", only=ink, paper="white", dpi=254, formats="png")
            layers.append(pixels(dotwork.out / "restyle.png"))
        shifted = [layers[0], np.roll(layers[1], 5, 0), np.roll(layers[2], 5, 1)]
        seen = [
            sight.blurred(np.sqrt(profiles.decode_srgb(np.prod(plates, axis=0))), 25)[60:-60:9, 60:-60:9]
            for plates in (layers, shifted)
        ]
        return color.deltaE_ciede2000(*seen).mean()

    assert change() < 1.3 and change(registration=0) > 2


def listed(dotwork, *words):
    return {
        name: code for code, name in re.findall(r"^  (#\w{6})  (.*)$", dotwork("inks", *words).stdout, re.M)
    }


def colours(dotwork, inks, **params):
    table = dotwork.points(
        "colors", "--set", f"dots.inks={inks}", colors=inks.count(",") + 1, points=20, **params
    )
    return list(dict.fromkeys(table["color"]))


def test_css_names_are_pillows(dotwork):
    assert listed(dotwork, "css") == {
        name: "#{:02x}{:02x}{:02x}".format(*ImageColor.getrgb(name)) for name in ImageColor.colormap
    }


@needs_extras
def test_risograph_names_are_the_published_ones(dotwork):
    _, *rows = csv.reader((EXTRAS / "riso-inks.csv").read_text().splitlines())
    assert listed(dotwork, "riso") == {row[0].removeprefix("Riso"): row[1].lower() for row in rows}


def test_names_are_loose_and_the_basic_ones_come_first(dotwork):
    basic, riso = listed(dotwork, "basic"), listed(dotwork, "riso")
    assert colours(dotwork, "Fluorescent Pink,federal-blue,darkblue,navy,css:navy,riso:black") == [
        *(riso["Fluorescent Pink"], riso["Federal Blue"], "#00008b"),
        *(basic["navy"], "#000080", riso["Black"]),
    ]
    assert "no list" in dotwork("inks", "pantone", status=2).stderr


def test_an_unknown_ink_names_the_flag_and_a_near_name(dotwork):
    error = dotwork.run("mono", ink="darkbleu", status=2).stderr
    assert "--ink" in error and "darkblue" in error and "mono.yaml" not in error


def test_a_file_of_inks_comes_before_the_built_in_names(dotwork):
    dotwork.write(
        "pens.csv",
        'Name,color,opaque,price\r\nsepia,#704214,,2\r\n"gel red",#ff8080,yes,3\r\nblue,#0000aa\r\n',
    )
    assert listed(dotwork, "pens.csv") == {"sepia": "#704214", "gel red": "#ff8080", "blue": "#0000aa"}
    table = dotwork.points("riso", "--ink-file", "pens.csv", inks="Gel Red,blue,yellow,sepia", points=600)
    found = set(zip(table["color"], table["ink_opaque"], strict=True))
    assert {("#ff8080", 1), ("#0000aa", 0), ("#704214", 0)} < found


@pytest.mark.parametrize(
    "text, cause",
    [
        ("name,hex\na,red", "name and color"),
        ("name,color\n", "no inks"),
        ("name,color\na,red\nA,blue", "line 3: two inks"),
        ("name,color\na,#12", "line 2"),
        ("name,color\n,red", "ink's name"),
        ("name,color,opaque\na,red,perhaps", "perhaps"),
        ("name,color\n" + "".join(f"pen {i},red\n" for i in range(1001)), "limit of 1000"),
    ],
    ids=lambda text: text[-12:],
)
def test_a_bad_file_of_inks_is_explained(dotwork, text, cause):
    dotwork.write("pens.csv", text)
    error = dotwork.run("mono", "--ink-file", "pens.csv", status=1).stderr
    assert "pens.csv" in error and cause in error


def test_choosing_finds_the_inks_that_a_picture_was_made_of(dotwork):
    riso = listed(dotwork, "riso")
    made_of = np.array([ImageColor.getrgb(riso[name]) for name in ("Sunflower", "Federal Blue")]) / 255
    amounts = np.stack(np.mgrid[0:1:30j, 0:1:30j], axis=-1)[..., None]
    roots = np.prod(1 - amounts * (1 - np.sqrt(profiles.decode_srgb(made_of))), axis=2)
    image = dotwork.picture("mixed.png", profiles.encode_srgb(roots**2))

    def chosen(**params):
        return list(
            dict.fromkeys(
                dotwork.points("riso", image=image, choose=2, paper="white", points=300, **params)["ink"]
            )
        )

    assert chosen() == ["Sunflower", "Federal Blue"]
    assert chosen(inks="black,navy,red,gold,green") == ["gold", "navy"]
    dotwork.write("pens.csv", "name,color\nink,#334488\nrose,#ee88aa\nstraw,#ffbb22")
    assert chosen(**{"ink-file": "pens.csv"}) == ["straw", "ink"]
    assert "list of 3" in dotwork.run("riso", "--ink-file", "pens.csv", choose=4, status=2).stderr


def test_process_inks_on_dark_paper_get_advice_that_works(dotwork):
    advice = re.search(r"--inks (\S+)", dotwork.run("cmyk", paper="navy", points=99, formats="csv").stderr)
    seen = printed(dotwork, [50, 80], "cmyk", paper="navy", inks=advice[1])[1]
    assert seen[:, 0] == pytest.approx([50, 80], abs=2)


def test_excels_plain_csv_is_read_with_a_warning(dotwork):
    (dotwork.folder / "pens.csv").write_bytes("name,color\r\nSépia – fin,#704214\r\n".encode("cp1252"))
    done = dotwork("inks", "pens.csv")
    assert "Sépia – fin" in done.stdout and "1252" in done.stderr
