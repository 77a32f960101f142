"""dotwork PICTURE..., and the commands that a new user tries."""

import os
import re
import shlex

import numpy as np
import pytest
from helpers import read_csv

SMALL = "--points", 60, "--formats", "csv", "--quality", "draft"


@pytest.fixture
def photos(dotwork):
    for name in "a.jpg", "b.jpg", "c.png":
        dotwork.picture(name, np.random.default_rng(0).random((8, 8, 3)))


def results(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_picture_alone_makes_the_cmyk_print(dotwork, photos):
    first = dotwork("a.jpg", "--points", 300, "--dpi", 30).stdout
    assert results(dotwork.out) == ["a.pdf", "a.png", "a.svg"]
    assert "read a.jpg (8 x 8 pixels)" in first and "magenta" in first and "replaced" not in first

    short = (dotwork.out / "a.png").read_bytes()
    again = dotwork("run", "cmyk", "--image", "a.jpg", "--points", 300, "--dpi", 30, "--name", "a").stdout
    assert again.count("replaced an earlier file") == 3 and (dotwork.out / "a.png").read_bytes() == short


def test_bad_files_are_passed_over_and_reported_at_the_end(dotwork, photos):
    dotwork.write("bad.jpg", "no picture")
    done = dotwork("--recipe", "mono", "--mirror", "bad.jpg", "a.jpg", "gone.jpg", *SMALL, "b.jpg", status=1)
    assert results(dotwork.out) == ["a.csv", "b.csv"] and set(read_csv(dotwork.out / "b.csv")["ink"]) == {
        "black"
    }
    assert re.fullmatch(
        r".*bad.jpg: it is not.*\n.*gone.jpg.*\ndotwork: 2 of 4 pictures failed\n", done.stderr
    )


def test_a_wrong_flag_is_told_once(dotwork, photos):
    assert len(dotwork("a.jpg", "b.jpg", "--points", "many", status=2).stderr.splitlines()) == 1
    assert "same results" in dotwork("a.jpg", "b.jpg", "--name", "x", status=2).stderr
    assert "no param 'image'" in dotwork("a.jpg", "--recipe", "forest", status=2).stderr
    assert "without --image" in dotwork("a.jpg", "--image", "b.jpg", status=2).stderr


def test_no_two_pictures_share_a_result(dotwork):
    names = ["a.jpg", "a.png", "trip/A.jpg", "a-png.jpg", "[1].png", "none"]
    for name in names:
        dotwork.picture(name, [[0.5]], format="PNG")
    dotwork(*names, "--recipe", "mono", *SMALL)
    assert results(dotwork.out) == [
        "A-jpg-2.csv",
        "[1].csv",
        "a-jpg.csv",
        "a-png-2.csv",
        "a-png.csv",
        "none.csv",
    ]


def test_neither_another_picture_nor_its_result_is_overwritten(dotwork):
    for name in "a.jpg", "a-press.jpg", "a-plate-1-black.png":
        dotwork.picture(name, [[0.5]])
    job = "--recipe", "mono", "--points", 200, "--out", ".", "--formats"
    assert "another of the pictures" in dotwork("a.jpg", "a-press.jpg", *job, "pdf,press", status=1).stderr
    assert b"GTS_PDFX" in (dotwork.folder / "a-press.pdf").read_bytes()

    before = (dotwork.folder / "a-plate-1-black.png").read_bytes()
    dotwork("a.jpg", "a-plate-1-black.png", *job, "plate-png", status=1)
    assert (dotwork.folder / "a-plate-1-black.png").read_bytes() == before


def test_a_recipe_may_still_have_a_param_called_name(dotwork):
    recipe = "params: {name: x}\nstages: [colors, optimize: {points: 9}, csv: {suffix: $name}]"
    dotwork.run(dotwork.write("old.yaml", recipe), name="mine")
    assert results(dotwork.out) == ["old-mine.csv"]


def test_a_tilde_is_the_home_folder(dotwork, photos):
    (dotwork.folder / "work").mkdir()
    recipe = dotwork.write(
        "work/r.yaml", "stages: [load: {path: ~/a.jpg}, separate, mixtures, optimize: {points: 9}, csv]"
    )
    dotwork("run", recipe, "--out=~/prints", env={**os.environ, "HOME": str(dotwork.folder)})
    assert results(dotwork.folder / "prints") == ["r.csv"]


@pytest.mark.parametrize(
    "command", ["cmyk", "run riso --marks", "run mono --invert", "--fill a.jpg --page A6"]
)
def test_what_was_meant_is_done(dotwork, photos, command):
    dotwork(*command.split(), *SMALL)
    assert len(results(dotwork.out)) == 1


@pytest.mark.parametrize(
    "command, advice, mended",
    [
        ("run a.jpg", "dotwork a.jpg", "a.jpg"),
        ("run mono a.jpg", "dotwork a.jpg --recipe mono", "a.jpg --recipe mono"),
        ("run mono --image a.jpg b.jpg", "dotwork PICTURE... --recipe mono", "a.jpg b.jpg --recipe mono"),
        ("run cmyk --input a.jpg", "--image a.jpg", "run cmyk --image a.jpg"),
        ("a.jpg --dots 500", "--points 500", "a.jpg --points 500"),
        ("a.jpg --negative", "--set press.negative=true", "a.jpg --set press.negative=true"),
        ("run animation --frames a.jpg b.jpg", "--frames '*.jpg'", "run animation --frames '*.jpg'"),
        ("a.jpg --out result.png", "--out . --name result --formats png", "a.jpg --out . --name result"),
    ],
)
def test_a_mistake_gets_a_command_that_works(dotwork, photos, command, advice, mended):
    assert advice in dotwork(*command.split(), status=2).stderr
    assert not dotwork.out.exists()
    dotwork(*shlex.split(mended), *SMALL)


def test_a_piped_picture_is_noticed_and_other_input_is_left_alone(dotwork, photos):
    def piped(data, *words, status):
        reading, writing = os.pipe()
        os.write(writing, data)
        os.close(writing)
        with open(reading, "rb") as pipe:
            return dotwork(*words, *SMALL, stdin=pipe, status=status), pipe.read()

    picture = (dotwork.folder / "c.png").read_bytes()
    assert "--image -" in piped(picture, "run", "cmyk", status=2)[0].stderr
    assert piped(b"the next line\n", "run", "mono", status=0)[1] == b"the next line\n"
    assert "read standard input" in piped(picture, "-", status=0)[0].stdout
    with open(dotwork.folder / "a.jpg") as file:
        assert "--image -" in dotwork("run", "cmyk", stdin=file, status=2).stderr
