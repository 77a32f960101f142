"""The polish stage, and the scores of a drawing against its picture."""

import csv
import json

import numpy as np
import pytest
import sight
from helpers import EXTRAS, SAMPLES, judge, needs_extras, read_csv, scores, under
from PIL import Image
from scipy import spatial

# These measure quality, at length. Shorter tests take the same code through the sanitizers.

ASTRONAUT, CAMERA, COFFEE = (SAMPLES / f"{name}.png" for name in ("astronaut", "camera", "coffee"))
SMALL = {"points": 4000, "width": "60mm", "margin": 0}


def drawn(dotwork, recipe, *words, image, **params):
    """The points, and how like the picture they are."""
    params = {**SMALL, "quality": "normal", "formats": "png,csv", **params}
    table = dotwork.points(recipe, *words, image=image, **params)
    return table, sight.likeness(dotwork.out / f"{recipe}.png", image, params["points"])


@pytest.mark.parametrize(
    "recipe, image, params, share",
    [
        ("cmyk", COFFEE, {"inks": "ideal"}, 0.6),
        # One ink gains least: the solver leaves it three times finer than four, with no overlaps to mend.
        ("mono", CAMERA, {}, 0.9),
        ("cmyk", ASTRONAUT, {"inks": "white,yellow,magenta,cyan", "paper": "black"}, 0.6),
        ("cmyk", COFFEE, {"inks": "yellow,gold,orange,pink,red,green,blue,black"}, 0.7),
    ],
)
def test_polishing_removes_noise_and_error(dotwork, recipe, image, params, share):
    plain, polished = (
        drawn(dotwork, recipe, image=image, polish=polish, **params)[1] for polish in ("false", "true")
    )
    assert polished["fine"] < share * plain["fine"] and polished["error"] < plain["error"]


def test_polishing_changes_only_places(dotwork):
    stages = f"[load: {{path: {COFFEE}}}, separate, mixtures, optimize: {{points: 2000}}, "
    stages += "dots: {formats: csv, suffix: before}, polish, dots: {formats: csv, suffix: after}]"
    dotwork.run(dotwork.write("r.yaml", f"stages: {stages}"))
    before, after = (read_csv(dotwork.out / f"r-{name}.csv") for name in ("before", "after"))
    assert (before["uv"] != after["uv"]).any(axis=1).mean() > 0.9
    assert (before["ink"] == after["ink"]).all() and (before["radius"] == after["radius"]).all()


@needs_extras
def test_the_judges_see_a_true_and_clean_print(dotwork):
    path = EXTRAS / "test-files/photos/kodim05.png"
    dotwork.run("cmyk", image=path, points=30000, margin=0, formats="png", quality="normal")
    assert judge("tone", dotwork.out / "cmyk.png", path)["mean"] <= 1.4
    assert judge("detail", dotwork.out / "cmyk.png", path, "--points", 30000)["fine"] <= 1.45


def test_the_naive_separation_is_not_polished(dotwork):
    on, off = (
        dotwork.points("cmyk", separation="naive", points=900, polish=p)["uv"] for p in ("true", "false")
    )
    assert (on == off).all()


@pytest.mark.parametrize(
    "stages, cause",
    [
        ("[colors, optimize, polish, dots]", "a picture's mixtures"),
        (
            "[load: {path: a.png}, separate, mixtures, optimize, polish: {sizes: [1.2, 2]}, dots]",
            "least size",
        ),
        (
            "[load: {path: a.png}, separate, mixtures, optimize, polish: {smallest_dot: 1mm}, csv]",
            "page's size",
        ),
    ],
)
def test_misuse_is_explained(dotwork, stages, cause):
    dotwork.picture("a.png", [[0.5]])
    assert cause in dotwork("check", dotwork.write("own.yaml", f"stages: {stages}"), status=2).stderr


def test_blank_paper_masks_and_the_disc_stay_bare(dotwork):
    y, x = np.mgrid[:120, :120]
    blank, hidden = (x // 20 + y // 20) % 3 == 0, abs(x - y) < 9
    image = dotwork.picture("holes.png", np.where(blank[..., None], 1, [0.5, 0.2, 0.1]))
    dotwork.picture("mask.png", ~hidden)
    changes = "--set", "optimize.mask=mask.png", "--set", "optimize.domain=disc"
    uv = dotwork.points("cmyk", *changes, image=image, sizes="60%,130%", **SMALL)["uv"]
    assert not under(blank | hidden, uv).any() and np.hypot(*(uv - 0.5).T).max() <= 0.5


def errors_by_column(dotwork, *words, **params):
    """Of a flat tone: the squared error of lightness, a spacing at a time across the picture."""
    flat = dotwork.picture("flat.png", np.full((10, 10, 3), (0.7, 0.6, 0.5)))
    dotwork.run(
        "cmyk", *words, image=flat, margin=0, formats="png", width="100mm", quality="normal", **params
    )
    side = round(np.sqrt(params["points"]))
    seen = sight.blurred(sight.resized(sight.roots(dotwork.out / "cmyk.png"), (4 * side,) * 2), 4, "wrap")
    return ((seen[..., 0] - seen[..., 0].mean()) ** 2).reshape(-1, side, 4).mean(axis=(0, 2))


def test_no_seam_shows_between_patches_or_round_the_torus(dotwork):
    errors = errors_by_column(dotwork, "--set", "optimize.domain=toroidal", points=110**2)
    assert errors.max() < 2.5 * np.median(errors)


def test_a_flat_tone_has_no_clumps_and_no_more_lattice_than_the_solver_makes(dotwork):
    flat = dotwork.picture("flat.png", [[0.72]])

    def order_and_spacing(polish):
        uv = dotwork.points("mono", image=flat, polish=polish, quality="normal", **SMALL)["uv"]
        distances, nearest = spatial.cKDTree(uv).query(uv, 7)
        offsets = uv[nearest[:, 1:]] - uv[:, None]
        order = np.exp(6j * np.arctan2(offsets[..., 1], offsets[..., 0])).mean(axis=1)
        return abs(order[nearest].mean(axis=1)).mean(), np.percentile(distances[:, 1], 1) * np.sqrt(len(uv))

    (plain, _), (polished, spacing) = order_and_spacing("false"), order_and_spacing("true")
    assert polished <= plain and spacing > 0.7


def test_line_art_gets_cleaner_at_the_scale_of_its_dots(dotwork):
    radius = np.hypot(*np.mgrid[-150:150, -150:150])
    image = dotwork.picture("rings.png", ~((abs(radius - 120) < 2.5) | (abs(radius - 50) < 5)))

    def fine(polish):
        dotwork.run(
            "mono",
            image=image,
            points=1200,
            width="60mm",
            margin=0,
            formats="png",
            polish=polish,
            quality="normal",
        )
        return sight.likeness(dotwork.out / "mono.png", image, 12000)["fine"]

    assert fine("true") < 0.3 * fine("false")


def test_threads_change_no_byte(dotwork):
    files = []
    for threads in 1, 3:
        dotwork.run("cmyk", points=14000, sizes="70%,120%", threads=threads, formats="csv")
        files.append((dotwork.out / "cmyk.csv").read_bytes())
    assert files[0] == files[1]


@pytest.mark.parametrize("params", [{"polish": "false"}, {"sizes": "50%,140%"}])
def test_measure_agrees_with_scikit_image(dotwork, params):
    expected = drawn(dotwork, "cmyk", image=COFFEE, dpi=600, **params)[1]
    ours = scores(dotwork, dotwork.out / "cmyk.csv", "--image", COFFEE)
    assert list(ours) == ["drawing"]
    assert {name: ours["drawing"][name] for name in expected} == pytest.approx(expected, rel=0.06)


def test_measure_writes_the_drawing_beside_the_classes(dotwork):
    dotwork.run("mono", points=500, formats="csv")
    done = dotwork(
        "measure", "output/mono.csv", "--image", CAMERA, "--grey", CAMERA, "--formats", "png,json,csv"
    )
    tone = json.loads((dotwork.out / "measure.json").read_text())["drawing"]["tone"]
    rows = list(csv.DictReader((dotwork.out / "measure.csv").read_text().splitlines()))
    assert [(row["class"], row["tone"]) for row in rows] == [
        ("all", ""),
        ("mean", ""),
        ("drawing", str(tone)),
    ]
    assert f"tone {tone:.2f}" in done.stdout and Image.open(dotwork.out / "measure.png").height > 500
    assert len(read_csv(dotwork.out / "mono.csv")["u"]) == int(rows[0]["points"])
    assert "times as wide" in dotwork("measure", "output/mono.csv", "--image", COFFEE, status=2).stderr
