"""The command line, and recipes and CSV files as people save them."""

import json
import os
import pty
import subprocess

import jsonschema
import pytest
import yaml
from helpers import PROGRAM, RECIPES, ROOT, SAMPLES, read_csv

PLAIN = """about: Café
params:
  points: {default: 100, help: How many}
stages:
  - colors: {count: 2}
  - optimize: {points: $points}
  - dots: {width: 210mm, formats: [csv], paper: "#ffeedd"}
"""


def result(dotwork, data, **options):
    (dotwork.folder / "r.yaml").write_bytes(data)
    dotwork("run", "r.yaml", "--quality", "draft", **options)
    return (dotwork.out / "r.csv").read_bytes()


def test_recipes_however_saved(dotwork):
    expected = result(dotwork, PLAIN.encode())
    texts = [
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.upper(),
        PLAIN.replace("colors", "Colours"),
    ]
    texts += [
        PLAIN.replace("stages:", f"stages:   #{words}") for words in ("add more later", "add", "face, then")
    ]
    texts += [PLAIN.replace("{count: 2}", "\n      count: 2\n      whole: #100 was too much")]
    texts += [PLAIN.replace("width: 210mm", "<<: [&a {width: 21cm, formats: png}, {width: 1cm, <<: *a}]")]
    texts += [PLAIN.replace("100", count) for count in ("0.1k", "1_00", "1e2", '"100"')]
    texts += [PLAIN.replace("210mm", width) for width in ("210 mm", "21cm", "210\u00a0mm")]
    for data in [text.encode() for text in texts] + [
        PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be")
    ]:
        assert result(dotwork, data) == expected, data


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("count", "cuont", "r.yaml:5:14: unknown key 'cuont'; did you mean 'count'?"),
        ("- optimize", "- optimise", "r.yaml:6:5: unknown stage 'optimise'; did you mean 'optimize'?"),
        ("$points", "$pionts", "did you mean '$points'?"),
        ("$points", "7", "no stage uses the param 'points'"),
        ("count: 2", "count: 2, Count: 3", "r.yaml:5:24: duplicate key"),
        ("count: 2", "count: two", "'two' is not a number"),
        ("count: 2", "count: [2]", "one value is expected"),
        ("  - dots", "\t- dots", "r.yaml:7:1: this line is indented with a tab"),
        ('"#ffeedd"', "#ff0000", 'write the colour in quotes, as "#ff0000"'),
        (
            '{width: 210mm, formats: [csv], paper: "#ffeedd"}',
            "\n      paper: #fed",
            "r.yaml:8:14: an unquoted #",
        ),
        ('{width: 210mm, formats: [csv], paper: "#ffeedd"}', "\n      inks:\n      - #fed", 'as "#fed"'),
        ('paper: "#ffeedd"', "inks: [red, #00ff00,\n    blue]", 'as "#00ff00"'),
        ("count: 2", "é\x01: 2", "r.yaml:5:15: control characters are not allowed"),
        ("count: 2", "<<: 2", "r.yaml:5:18: << takes a map"),
        ("about: ", "about:\u00a0", "no-break space"),
        ("210mm", "210", "needs a unit"),
        ("210mm", "21,5cm", "comma"),
        ("default: 100", "default: 51M", "limits are 1 and 50000000"),
        ("[csv]", "[cvs]", "did you mean 'csv'?"),
        ("[csv]", "[png], dpi: 9000", "over the limit of 32000"),
        ("210mm", "15mm", "leave no room"),
        (
            "  - colors: {count: 2}\n",
            "",
            "'optimize' needs classes; put one of these stages before it: mixtures",
        ),
        ("colors: {count: 2}", "load: {path: gone.png}", "gone.png: No such file"),
        ("colors: {count: 2}", "classes: {list: [box: [0.5, 0.2]]}", "must not decrease"),
        ("Café", "[" * 40 + "]" * 40, "nested deeper"),
        (
            "Café",
            "[&0 [x], " + ", ".join(f"&{i + 1} [{f'*{i}, ' * 9}]" for i in range(9)) + "]",
            "aliases expand",
        ),
        ("Café", "x" * (1 << 20), "limit of 1 MB"),
        (PLAIN, "", "empty"),
        (PLAIN, PLAIN + "---\n" + PLAIN, "second document"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_recipe_is_refused_before_any_work(dotwork, old, new, message):
    dotwork.write("r.yaml", PLAIN.replace(old, new))
    for command in "check", "run":
        assert message in dotwork(command, "r.yaml", status=2).stderr
    assert not dotwork.out.exists()


def test_a_legacy_code_page_is_named(dotwork):
    (dotwork.folder / "r.yaml").write_bytes(PLAIN.encode("cp1252"))
    assert "line 1 is not UTF-8" in dotwork("run", "r.yaml", status=2).stderr


@pytest.mark.parametrize(
    "words, message",
    [
        ("run cmky", "did you mean 'cmyk'?"),
        ("rnu cmyk", "did you mean 'run'?"),
        ("run cmyk --pionts 5", "did you mean --points?"),
        ("run cmyk --points", "needs a value"),
        ("run cmyk photo.jpg", "--image photo.jpg"),
        ("run cmyk --quality good", "normal|draft|best"),
        ("run cmyk --set dot.dpi=3", "did you mean 'dots'?"),
        ("run cmyk --set dots.dip=3", "did you mean 'dpi'?"),
        ("run cmyk --only Q", "no ink 'Q'"),
        ("run cmyk --inks red,blue --separation naive", "one ink or CMYK"),
        ("run mono --ink white", "do not show"),
        ("run cmyk --diameter 0.01mm", "over the limit of 50000000"),
        ("stages dost", "did you mean 'dots'?"),
    ],
)
def test_wrong_usage(dotwork, words, message):
    assert message in dotwork(*words.split(), status=2).stderr


def test_paths_are_relative_to_where_they_are_written(dotwork):
    dotwork.picture("sub/p.png", [[0, 1]])
    dotwork.picture("p.png", [[1, 0]])
    stages = "[load: {path: $image}, separate: {inks: cmyk}, mixtures: {}, optimize: {points: 9}, csv]"
    dotwork.write("sub/r.yaml", "params: {image: {default: p.png}}\nstages: " + stages)
    for words, left in ([], True), (["--image", "p.png"], False), (["--set", "load.path=p.png"], False):
        dotwork.run("sub/r.yaml", *words)
        assert ((read_csv(dotwork.out / "r.csv")["u"] < 0.5) == left).all()


def test_new_copies_a_recipe_that_runs_and_never_overwrites(dotwork):
    dotwork("new", "mono", "mine")
    assert len(dotwork.points("mine.yaml", points=20)["u"]) == 20
    assert "exists already" in dotwork("new", "cmyk", "mine.yaml", status=1).stderr


def test_help_comes_from_the_tables(dotwork):
    assert [line.split()[0] for line in dotwork("recipes").stdout.splitlines()] == sorted(
        RECIPES, key=lambda name: name + "."
    )
    assert "--separation" in dotwork("run", "cmyk", "--help").stdout
    assert "min_diameter" in dotwork("stages", "dots").stdout
    assert dotwork("reference").stdout == (ROOT / "docs/reference.md").read_text(), "run: make reference"


def test_the_schema_takes_the_shipped_recipes_and_finds_mistakes(dotwork):
    validator = jsonschema.Draft7Validator(json.loads(dotwork("schema").stdout))
    validator.check_schema(validator.schema)
    for name in RECIPES:
        validator.validate(yaml.safe_load((ROOT / "recipes" / f"{name}.yaml").read_text()))
    for old, new in ("count", "cuont"), ("count: 2", "count: 999"), ("- dots", "- dot"), ("210mm", "210"):
        assert not validator.is_valid(yaml.safe_load(PLAIN.replace(old, new)))


def test_progress_shows_on_a_terminal_only(dotwork):
    words = ["run", "colors", "--colors", "1", "--points", "3000", "--formats", "csv", "--quality", "best"]
    parent, child = pty.openpty()
    with subprocess.Popen([PROGRAM, *words], cwd=dotwork.folder, stderr=child) as running:
        os.close(child)
        assert b"left" in os.read(parent, 1000)
        running.kill()
    done = dotwork.run("colors", points=50, formats="csv")
    assert done.stderr == "" and "wrote output/colors.csv" in done.stdout
    assert dotwork.run("colors", "--quiet", points=50, formats="csv").stdout == ""


def test_csv_however_saved(dotwork):
    plain = "".join((SAMPLES / "points.csv").read_text().splitlines(True)[::100])
    header, body = plain.split("\n", 1)
    european = plain.replace(",", ";").replace(".", ",")
    quoted = "\n".join('"' + line.replace(",", '","').replace(".", ",") + '"' for line in plain.splitlines())
    texts = [
        plain,
        european,
        "sep=;\n" + european,
        quoted,
        plain.replace(",", "\t"),
        plain.replace("\n", "\r\n"),
    ]
    texts += [
        plain.replace("\n", ",\n\n,,,\n"),
        f"My points\n\n{header.upper()}\n{body}",
        plain.replace(",", " , ").strip(),
    ]
    results = set()
    for data in [text.encode() for text in texts] + [plain.encode("utf-8-sig"), plain.encode("utf-16")]:
        (dotwork.folder / "p.csv").write_bytes(data)
        dotwork.run("restyle", csv="p.csv", formats="csv")
        results.add((dotwork.out / "restyle.csv").read_bytes())
    assert len(results) == 1


@pytest.mark.parametrize(
    "text, message",
    [
        ("x,y\n1,2\n", "no header row"),
        ("u,v,U\n0,0,0\n", "duplicate column 'u'"),
        ("u,v\n0,5,0,25\n", "line 2 has 4 fields"),
        ("u,v\n0.5,0.5\n\n0.5\n", "line 4 has 1 fields"),
        ("u,v\n0.5,7\n", "line 2: v is '7'"),
        ("u,v\nnan,0\n", "line 2: u is 'nan'"),
        ("id;u;v\n1.000;0;0\n", "plain whole number"),
        ('u,v\n"0.5,0.5\n', "never closed"),
    ],
)
def test_a_wrong_csv_is_named(dotwork, text, message):
    assert message in dotwork.run("restyle", csv=dotwork.write("p.csv", text), status=1).stderr


@pytest.mark.parametrize(
    "before, after", [("```yaml\n", "```\n"), ("Try this:\n\n```\n", "```\nEnjoy: it: works")]
)
def test_a_recipe_runs_in_its_markdown_fence(dotwork, before, after):
    recipe = "stages:\n  - colors\n  - optimize: {points: 30}\n  - csv\n"
    dotwork.run(dotwork.write("a.yaml", before + recipe + after))
    assert len(read_csv(dotwork.out / "a.csv")["u"]) == 30

    dotwork.write("a.yaml", before + recipe.replace("points", "pints") + after)
    assert f"a.yaml:{before.count(chr(10)) + 3}:" in dotwork.run("a.yaml", status=2).stderr
