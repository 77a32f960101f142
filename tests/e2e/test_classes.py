"""General classes, domains, sampling and measuring."""

import json

import numpy as np
import pytest
from helpers import SAMPLES, judge, needs_extras, pixels, read_csv, scores, tool, under
from scipy import spatial
from scipy.stats import qmc


def evenness(uv, **options):
    """The mean gap to the nearest neighbour, in spacings: 0.5 for random points."""
    return spatial.cKDTree(uv, **options).query(uv, 2)[0][:, 1].mean() * np.sqrt(len(uv))


@needs_extras
@pytest.mark.parametrize(
    "recipe, words, mode, grain, mottle",
    [
        ("colors", ["--colors", 2, "--points", 1024], "--uniform", -22, -39),
        ("ramp", [], "--ramp", -11.3, -19),
        ("forest", ["--points", 7000], "--uniform", -18.8, -37),
    ],
)
def test_the_judge_agrees(dotwork, recipe, words, mode, grain, mottle):
    dotwork.points(recipe, *words, quality="normal")
    rows = judge("points", dotwork.out / f"{recipe}.csv", mode, "--json")
    assert rows["mean"]["grain"] <= grain and rows["mean"]["mottle"] <= mottle
    assert recipe != "forest" or rows["all"]["grain"] <= -17


@needs_extras
@pytest.mark.parametrize(
    "recipe, mode", [("cmyk", "--cmyk"), ("mono", "--grey"), ("colors", None), ("ramp", "--ramp")]
)
def test_our_scores_are_the_judges(dotwork, recipe, mode):
    target = [mode] if mode else []
    if recipe in ("cmyk", "mono"):
        target.append(dotwork.picture("small.png", pixels(SAMPLES / "chelsea.png")[::4, ::4]))
    dotwork.points(
        recipe, *(["--image", target[1], "--separation", "naive"] if target[1:] else []), points=1500
    )
    ours = scores(dotwork, dotwork.out / f"{recipe}.csv", *target)
    theirs = judge("points", dotwork.out / f"{recipe}.csv", *(target or ["--uniform"]), "--json")
    assert list(ours) == list(theirs)
    for name, row in theirs.items():
        for score, value in row.items():
            assert ours[name][score] == pytest.approx(
                value, abs=0.1 if score in ("grain", "mottle") else 0.01
            )


def test_random_points_score_zero(dotwork):
    uv = np.random.default_rng(0).random((20000, 2))
    row = scores(dotwork, dotwork.write("random.csv", "u,v\n" + "".join(f"{u},{v}\n" for u, v in uv)))["all"]
    assert abs(row["grain"]) < 0.3 and abs(row["mottle"]) < 0.6
    assert row["spacing"] == pytest.approx(np.sqrt(-np.log(0.95) / np.pi), abs=0.01)


def test_the_sheet_shows_the_cross_of_axis_slices(dotwork):
    dotwork.run("samples", points=400, axes="30%", seeds=3, formats="png,svg,pdf,json")
    spectrum = pixels(dotwork.out / "samples-measure.png")[80:464, 456:840, 0]
    assert spectrum[172:212, 172:212].mean() < 0.02
    assert spectrum[191:193, 280:].mean() < 0.3 * spectrum[150:170, 280:].mean()


def test_every_function_spreads_its_subsets(dotwork):
    recipe = dotwork.write(
        "shapes.yaml",
        """
stages:
  - classes:
      list:
        - {box: [0, 0.2]}
        - {ramp: [0.4, 0.2], weight: 2}
        - {trapezoid: [0.4, 0.45, 0.55, 0.6]}
        - {curve: [[0.6, 0], [0.7, 3], [0.8, 0]]}
        - {staircase: [[0.8, 0], [0.9, 2], [1, 1]]}
  - optimize: {points: 2000}
  - csv
""",
    )
    dotwork("run", recipe)
    uv = read_csv(dotwork.out / "shapes.csv")["uv"]
    for first, end in (0, 400), (400, 600), (900, 1100), (1300, 1500), (1600, 1800), (1600, 2000):
        assert evenness(uv[first:end]) > 0.75
    assert evenness(uv[:800]) < 0.65


def test_a_class_follows_a_mixture_of_pictures(dotwork):
    dotwork.picture("left.png", [[0, 1, 1]])
    dotwork.picture("right.png", [[1, 1, 0.5]])
    text = (
        "stages: [classes: {list: [target: [[left.png, 3], [right.png, 1]]]}, optimize: {points: 400}, csv]"
    )
    dotwork("run", dotwork.write("mix.yaml", text))
    assert np.histogram(read_csv(dotwork.out / "mix.csv")["u"], 3, (0, 1))[0] == pytest.approx(
        [300, 0, 100], abs=1
    )


def test_the_barycenter_draws_its_classes_together(dotwork):
    def apart(blend):
        u = dotwork.points("barycenter", points=300, blend=blend)["u"]
        return u[150:].mean() - u[:150].mean()

    assert 0.1 < apart("transport") < apart("mix") - 0.02


@pytest.mark.parametrize("recipe", ["colors", "mono"])
def test_a_torus_has_no_edge(dotwork, recipe):
    wave = 0.5 + 0.3 * np.tile(np.sin(np.linspace(0, 2 * np.pi, 64, endpoint=False)), (64, 1))
    words = ["--image", dotwork.picture("wave.png", wave)] if recipe == "mono" else ["--colors", 1]
    uv = dotwork.points(recipe, *words, "--set", "optimize.domain=toroidal", points=3000)["uv"]
    gaps = spatial.cKDTree(uv, boxsize=1).query(uv, 2)[0][:, 1]
    to_edge = np.minimum(uv, 1 - uv).min(axis=1) * np.sqrt(3000)
    assert gaps[to_edge < 1].mean() == pytest.approx(gaps[(to_edge > 1) & (to_edge < 4)].mean(), rel=0.04)
    # A bounded set keeps half a spacing from its edges.
    assert (to_edge < 0.25).sum() == pytest.approx(np.sqrt(3000), rel=0.4)


def test_a_toroidal_drawing_tiles(dotwork):
    dotwork.run(
        "mono",
        "--set",
        "optimize.domain=toroidal",
        image=dotwork.picture("grey.png", [[0.5]]),
        points=300,
        margin=0,
        dpi=100,
        formats="png",
    )
    picture = pixels(dotwork.out / "mono.png")
    for rows in picture, picture.transpose(1, 0, 2):
        assert abs(rows[0] - rows[-1]).mean() < 2 * abs(np.diff(rows, axis=0)).mean()


def test_a_pixels_edges_hold_no_point_back(dotwork):
    words = ["--set", "optimize.domain=toroidal", "--image", dotwork.picture("one.png", [[0.5]])]
    uv = dotwork.points("mono", *words, points=3000)["uv"]
    assert np.minimum(uv, 1 - uv).min() < 0.001


def test_discs_and_masks_bound_the_points(dotwork):
    uv = dotwork.points("colors", points=600, domain="disc")["uv"]
    assert 0.47 < np.hypot(*(uv - 0.5).T).max() <= 0.5 and evenness(uv) > 0.75
    mask = np.add(*np.mgrid[:5, :5]) % 3 > 0
    table = dotwork.points("cmyk", "--set", f"optimize.mask={dotwork.picture('mask.png', mask)}", points=900)
    assert under(mask, table["uv"]).all()


@pytest.mark.parametrize("dimensions", [1, 3, 8])
@pytest.mark.parametrize("domain, measure", [("bounded", "CD"), ("toroidal", "WD")])
def test_samples_beat_random_ones_in_any_dimension(dotwork, dimensions, domain, measure):
    table = dotwork.points("samples", points=256, dimensions=dimensions, domain=domain, axes="30%")
    samples = np.column_stack([table[f"s{axis}"] for axis in range(dimensions)])
    random = np.random.default_rng(0).random((8, *samples.shape))
    assert qmc.discrepancy(samples, method=measure) < 0.5 * np.mean(
        [qmc.discrepancy(r, method=measure) for r in random]
    )


def study(dotwork, recipe, **params):
    dotwork.run(recipe, **{"formats": "json,png", "seeds": 2, **params})
    return json.loads((dotwork.out / f"{recipe}.json").read_text())


def test_disc_variance_falls_fast(dotwork):
    disc = study(dotwork, "integrate", quality="normal")["disc"]
    assert disc["dotwork"]["slope"] <= -1.4
    assert disc["jittered"]["slope"] == pytest.approx(-1.5, abs=0.1)
    # Random samples of an indicator have the variance p (1 - p) / n.
    area = np.pi / 16
    assert np.mean(disc["random"]["variance"] * 2.0 ** np.arange(6, 15)) == pytest.approx(
        area * (1 - area), rel=0.4
    )


def test_axis_slices_help_on_a_step(dotwork):
    plain, axes = (
        study(dotwork, "integrate", points=512, axes=share)["step"]["dotwork"] for share in (0, 0.3)
    )
    assert (np.array(axes["variance"]) < 0.5 * np.array(plain["variance"])).all()


def test_a_progressive_set_dips_at_its_steps(dotwork):
    result = study(dotwork, "integrate-progressive", points=2048)
    variance = result["gaussian"]["dotwork"]["variance"]
    for at in result["counts"].index(256), result["counts"].index(1024):
        assert variance[at] < 0.3 * min(variance[at - 1], variance[at + 1])


def test_a_progressive_stipple_can_be_cut_short(dotwork):
    table = dotwork.points(
        "progressive", image=dotwork.picture("two.png", [[0.25, 0.75]]), points=13000, shape="ramp"
    )
    for count in 100, 700, 5000:
        assert (table["u"][:count] < 0.5).mean() == pytest.approx(0.75, abs=0.03)


def test_the_offset_correction_is_a_setting(dotwork):
    words = ["--solver", "paper", "--points", 64, "--correction"]
    on, off = (dotwork.points("samples", *words, setting)["uv"] for setting in ("true", "false"))
    assert evenness(on) > 0.7 and evenness(off) > 0.7 and not np.allclose(on, off, atol=0.01)


@needs_extras
def test_a_render_tile_satisfies_the_judge(dotwork):
    dotwork.points("render-tile", quality="normal")
    assert judge("tile", dotwork.out / "render-tile.csv")["error_db"] <= -8


def test_the_header_returns_the_csvs_values(dotwork):
    done = dotwork.run("render-tile", size=12, spp=2, dimensions=3, kernel="gaussian", formats="csv,h,png")
    assert float(done.stdout.split("perceived error ")[1].split()[0]) < -3
    source = """#include "output/render-tile.h"
        #include <stdio.h>
        int main(void) {
            for (int i = 0; i < 12 * 12 * 2 * 3; i++)
                printf("%.9f ", dotwork_tile_sample(i / 6 % 12 - 24, i / 72 + 12, i / 3 % 2, i % 3));
        }"""
    tool(
        "cc",
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-Werror",
        dotwork.write("use.c", source),
        "-o",
        dotwork.folder / "use",
    )
    table = read_csv(dotwork.out / "render-tile.csv")
    assert list(table["py"] * 12 + table["px"]) == [i // 2 for i in range(288)]
    expected = np.c_[table["s0"], table["s1"], table["s2"]].ravel()
    assert np.array(tool(dotwork.folder / "use").split(), float) == pytest.approx(expected, abs=1e-7)
