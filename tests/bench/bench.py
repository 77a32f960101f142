"""Prints times and scores as Markdown tables. Name some sections to run only those."""

import itertools
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pymupdf
import pypdfium2
from numpy.typing import NDArray
from page_times import megabytes_after_changes, page_rows, site_rows, svg_frames_a_second
from PIL import Image
from runs import PROGRAM, SAMPLES, WORK, build_release, cancelling_delay, mean_scores, run, run_twice_at_once
from skimage import color

NAIVE = "--separation naive"
POLISHING = r"polished in ([\d.]+) s"


def table(*columns: str) -> None:
    print("\n| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def prepare_pictures() -> None:
    for name in "astronaut", "camera":
        picture = Image.open(SAMPLES / f"{name}.png")
        picture.save(WORK / f"{name}.png")
        picture.resize((256, 256), Image.Resampling.LANCZOS).save(WORK / f"{name}256.png")


def solve(job: str, flags: str = "", repeats: int = 1) -> tuple[float, list[str]]:
    """`job` is a recipe, a picture or a number of colours or nothing, a count, and perhaps a quality."""
    recipe, subject, points, quality = (job + ", normal").split(", ")[:4]
    target = {"cmyk": f"--cmyk {subject}.png", "mono": f"--grey {subject}.png", "ramp": "--ramp"}.get(
        recipe, ""
    )
    if recipe in ("cmyk", "mono"):
        flags += f" --image {subject}.png {NAIVE}"
    elif recipe == "colors":
        flags += f" --colors {subject}"
    done = run(f"{recipe} --points {points} --quality {quality} {flags}", repeats)
    scores = mean_scores(recipe, target)
    cells = [f"{scores['grain']:.2f} / {scores['mottle']:.1f}", f"{scores['lattice']:.2f}"]
    return done.seconds, [f"{done.seconds:.2f}", *cells, f"{done.nanoseconds:.2f}", f"{done.megabytes:.0f}"]


def solver() -> None:
    table("Job", "Seconds", "Grain / mottle (dB)", "Lattice", "ns a point and slice", "MB")
    seconds = {}
    for job in (
        "cmyk, astronaut256, 4096",
        "cmyk, astronaut, 20000",
        "cmyk, astronaut, 100k",
        "cmyk, astronaut, 1M",
        "mono, camera256, 8192, draft",
        "mono, camera256, 8192",
        "mono, camera256, 8192, best",
        "mono, camera, 100k",
        "colors, 2, 1024",
        "colors, 3, 4096",
        "colors, 3, 262144",
        "colors, 128, 100k",
        "ramp, uniform, 2048",
        "ramp, uniform, 100k",
        "forest, uniform, 7000",
    ):
        seconds[job], cells = solve(job, repeats=1 if job.endswith(("1M", "262144", "128, 100k")) else 3)
        row(job, *cells)
    ratio = seconds["cmyk, astronaut, 1M"] / seconds["cmyk, astronaut, 100k"]
    print(f"\nTen times the points take {ratio:.1f} times as long.")


def prints() -> None:
    table("Job", "Seconds", "Polishing (s)", "MB", "Tone", "Error", "Fine")
    seconds = {}
    for recipe, picture, flags in [
        ("cmyk", "coffee", ""),
        ("cmyk", "coffee", "--polish false"),
        ("cmyk", "coffee", "--quality draft"),
        ("cmyk", "coffee", "--quality best"),
        ("cmyk", "coffee", "--sizes auto"),
        ("cmyk", "coffee", "--points 1M"),
        ("mono", "camera", ""),
        ("mono", "camera", "--polish false"),
        ("mono", "camera", "--sizes auto"),
    ]:
        image = f"--image {SAMPLES / picture}.png"
        done = run(f"{recipe} {image} {flags}", 1 if "1M" in flags or "best" in flags else 2)
        run(f"measure --csv output/{recipe}.csv {image} --formats json")
        scores = json.loads((WORK / "output/measure.json").read_text())["drawing"]
        polishing = "" if "false" in flags else f"{done.figure(POLISHING):.2f}"
        cells = (f"{scores[name]:.2f}" for name in ("tone", "error", "fine"))
        row(f"{recipe} {flags}".strip(), f"{done.seconds:.2f}", polishing, f"{done.megabytes:.0f}", *cells)
        seconds[recipe, flags] = done.seconds
    print(
        f"\nTen times the dots take {seconds['cmyk', '--points 1M'] / seconds['cmyk', '']:.1f} times as long."
    )


def release() -> None:
    """The same jobs by the last release and by this build, in turn."""
    old = build_release()
    if not old:
        print("\nThe comparison with the last release is skipped: it is built from the git history.")
        return

    def compare(label: str, command: str, repeats: int, target: str | None = None, added: str = "") -> None:
        """Only this build gets the `added` flags."""
        seconds, megabytes, scores = [float("inf")] * 2, [0.0, 0.0], ["", ""]
        for repeat in range(repeats):
            for side, program in enumerate((old, PROGRAM)):
                done = run(f"{command} {added * side}", program=program)
                seconds[side], megabytes[side] = min(seconds[side], done.seconds), done.megabytes
                if target is not None and not repeat:
                    mean = mean_scores(command.split()[0], target)
                    scores[side] = f"{mean['grain']:.2f} / {mean['mottle']:.2f}"
        times = (f"{figure:.2f}" for figure in (*seconds, seconds[1] / seconds[0]))
        row(label, *times, f"{megabytes[0]:.0f} / {megabytes[1]:.0f}", *scores)

    table("Job", "Released (s)", "Now (s)", "Ratio", "MB", "Grain / mottle released", "Grain / mottle now")
    for recipe, picture, mode in ("cmyk", "astronaut.png", "--cmyk"), ("mono", "camera.png", "--grey"):
        for quality in "normal", "draft":
            for points, repeats in ("100k", 3), ("1M", 1):
                command = f"{recipe} --image {picture} {NAIVE} --points {points} --quality {quality}"
                compare(f"{recipe}, {points}, {quality}", command, repeats, f"{mode} {picture}")

    defaults = "cmyk --formats png,svg,pdf"
    compare("cmyk, all defaults", defaults, 5)
    compare("The same, 1M", f"{defaults} --points 1M", 1)
    compare("--sizes auto, against the released defaults", defaults, 5, added="--sizes auto")
    compare("colors, 128, 100k", "colors --colors 128 --points 100k", 1, "")
    best = f"mono --image camera256.png {NAIVE} --points 8192 --quality best"
    compare("mono, camera256, 8192, best", best, 3, "--grey camera256.png")
    run("cmyk", program=old)
    for formats in "png", "plates":
        compare(f"restyle to {formats}", f"restyle --csv output/cmyk.csv --formats {formats}", 3)
    compare("ramp, 100k", "ramp --points 100k", 1, "--ramp")


def python() -> None:
    """The Linux wheel, installed as a user would."""
    wheel = max(PROGRAM.parent.glob("wheels/*manylinux*x86_64.whl"), key=os.path.getmtime)
    subprocess.run([sys.executable, "-m", "venv", WORK / "python"], check=True)
    subprocess.run([WORK / "python/bin/pip", "install", "-qq", wheel], check=True)

    table("The default print", "Full build (s)", "Wheel (s)", "Ratio")
    programs = PROGRAM, WORK / "python/bin/dotwork"
    pairs = [[run("cmyk --formats png,svg,pdf", program=one).seconds for one in programs] for _ in range(5)]
    full, core = np.min(pairs, axis=0)
    row("cmyk", *(f"{figure:.2f}" for figure in (full, core, core / full)))

    table("1,000 small calls (s)", "MB held after 100", "After 500", "After 1,000")
    printed = subprocess.check_output(
        [WORK / "python/bin/python", Path(__file__).with_name("small_calls.py")]
    )
    row(*(f"{float(figure):.1f}" for figure in printed.split()))


def threads() -> None:
    table("Two runs at once", "One thread each (s)", "Default threads (s)", "Ratio")
    for job in "mono --points 8192 --polish false", "cmyk --points 20k", "cmyk":
        pairs = [[run_twice_at_once(f"{job} {flags}") for flags in ("--threads 1", "")] for _ in range(3)]
        one, default = np.min(pairs, axis=0)
        row(job, f"{one:.2f}", f"{default:.2f}", f"{default / one:.2f}")

    table("1M points", "One core (s)", "Serial (s)", "Speed on 2 cores", "On 16", "On 64")
    for job in f"mono {NAIVE}", f"cmyk {NAIVE}", "cmyk --formats png,svg,pdf":
        done = run(
            f"{job} --points 1M --threads 64 --backend cpu", program=PROGRAM.with_name("dotwork-scaling")
        )
        total, serial = done.figure(r"1 core ([\d.]+)"), done.figure(r"serial ([\d.]+)")
        speeds = (total / done.figure(rf"on {cores} cores ([\d.]+)") for cores in (2, 16, 64))
        row(job, f"{total:.1f}", f"{serial:.2f}", *(f"{speed:.1f}" for speed in speeds))


def paper() -> None:
    table("Job", "Solver", "Seconds", "Grain / mottle (dB)", "Lattice", "ns a point and slice", "MB", "Ratio")
    for job in "colors, 2, 1024", "ramp, uniform, 2048", "cmyk, astronaut256, 4096", "mono, camera256, 8192":
        fast, cells = solve(job, repeats=3)
        row(job, "fast", *cells, "1")
        slow, cells = solve(
            job, "--set optimize.solver=paper --set optimize.steps=100 --set optimize.slices=32"
        )
        row("", "paper", *cells, f"{slow / fast:.0f}")


def kernels() -> None:
    table("Job", "Portable, 1 thread (ns)", "Best kernels, 1 thread (ns)", "Speed on 2 threads")
    for label, job in [
        ("mono, camera256, 8192", "mono --image camera256.png --points 8192"),
        ("mono, camera, 100k", "mono --image camera.png --points 100k"),
        ("cmyk, astronaut, 100k", "cmyk --image astronaut.png --points 100k"),
    ]:
        settings = "--threads 1 --simd portable", "--threads 1", "--threads 2"
        plain, one, two = (run(f"{job} {NAIVE} {flags}", 3) for flags in settings)
        row(label, f"{plain.nanoseconds:.2f}", f"{one.nanoseconds:.2f}", f"{one.solving / two.solving:.2f}")


def files() -> None:
    table("Job", "Seconds", "MB")
    Image.open(WORK / "astronaut.png").convert("RGB").resize((6000, 4000)).save(
        WORK / "large.jpg", quality=90
    )
    Image.open(WORK / "large.jpg").resize((600, 400)).save(WORK / "small.jpg", quality=90)
    run("cmyk --image astronaut.png --points 1M --quality draft --polish false")
    (WORK / "output/cmyk.csv").rename(WORK / "million.csv")
    redraw = "restyle --csv million.csv --formats"
    for label, command in [
        ("cmyk, 4096, from 0.24 megapixels", "cmyk --image small.jpg --points 4096 --polish false"),
        ("cmyk, 4096, from 24 megapixels", "cmyk --image large.jpg --points 4096 --polish false"),
        ("Read and draw 1M dots: PNG, A3 at 300 dpi", f"{redraw} png --page A3"),
        ("The same, A1 at 600 dpi", f"{redraw} png --page A1 --dpi 600"),
        ("The same, SVG", f"{redraw} svg"),
        ("The same, PDF", f"{redraw} pdf"),
        ("The same, press PDF", f"{redraw} press"),
        (
            "forest, 100k, to a PNG of 4000 pixels",
            "forest --points 100k --world 2600 --pixels 4000 --formats png",
        ),
        ("render-tile, 64 x 64, 1 sample in 2D", "render-tile"),
        ("render-tile, 128 x 128, 4 samples in 4D", "render-tile --size 128 --spp 4 --dimensions 4"),
    ]:
        done = run(command, 2 if command.startswith("cmyk") else 1)
        row(label, f"{done.seconds:.2f}", f"{done.megabytes:.0f}")


def blocks_of(picture: Image.Image) -> NDArray[np.float64]:
    return np.asarray(picture.convert("RGB").resize((50, 35), Image.Resampling.BOX), float)


def viewers() -> None:
    table("Dots", "pdfium (Chrome)", "MuPDF", "Poppler", "Bytes a dot")
    pdf, shown = WORK / "output/cmyk.pdf", WORK / "shown.png"
    for points in 100_000, 500_000:
        run(f"cmyk --points {points} --formats png,pdf")
        pictures = [pypdfium2.PdfDocument(pdf)[0].render(scale=96 / 72).to_pil()]
        pymupdf.open(pdf)[0].get_pixmap(dpi=96).save(shown)
        pictures.append(Image.open(shown).copy())
        subprocess.run(
            ["pdftoppm", "-png", "-singlefile", "-r", "96", pdf, shown.with_suffix("")], check=True
        )
        pictures.append(Image.open(shown).copy())

        ours = blocks_of(Image.open(pdf.with_suffix(".png")))
        errors = (f"{abs(blocks_of(picture) - ours).mean():.1f}" for picture in pictures)
        row(f"{points:,}", *errors, f"{pdf.stat().st_size / points:.0f}")


def draw_turning_shape(count: int, degrees: float) -> str:
    y, x = np.mgrid[-1:1:400j, -1:1:400j]
    folder = WORK / f"shape-{count}-{degrees}"
    folder.mkdir(exist_ok=True)
    for frame in range(count):
        place = (x + 1j * y) * np.exp(1j * np.radians(degrees * frame))
        bar = (abs(place.real) < 0.85) & (abs(place.imag) < 0.2)
        head = (abs(place.real - 0.6) < 0.2) & (abs(place.imag) < 0.45)
        Image.fromarray(~(bar | head)).save(folder / f"{frame}.png")
    return folder.name


def copy_frames(count: int) -> str:
    (WORK / "few").mkdir(exist_ok=True)
    for frame in sorted((SAMPLES / "orbit").glob("*.png"))[:count]:
        shutil.copy(frame, WORK / "few")
    return "few"


def animation() -> None:
    table("Clip", "Seconds", "MB")
    for label, frames, flags in [
        ("18 frames of 1000 points, fixed", draw_turning_shape(18, 5), "--points 1000 --motion fixed"),
        (
            "120 frames of 20k, a shape turning 20° a frame, glide",
            draw_turning_shape(120, 20),
            "--motion glide",
        ),
        ("1200 frames of the same", draw_turning_shape(1200, 20), "--motion glide"),
        ("4 frames of 20k, CMYK, fixed", copy_frames(4), "--inks process --motion fixed"),
        ("The 48 sample frames, 20k, CMYK, glide", str(SAMPLES / "orbit"), "--inks process --motion glide"),
    ]:
        done = run(f"animation --frames {frames} {flags}")
        row(label, f"{done.seconds:.2f}", f"{done.megabytes:.1f}")
    table("Frame 9 of the turning shape, 20k", "Grain (dB)", "Dots outside the shape")
    frames = draw_turning_shape(12, 20)
    for motion in "glide", "fixed", "alone":
        if motion == "alone":
            run(f"mono --image {frames}/9.png --points 20k --polish false")
            scores = mean_scores("mono", f"--grey {frames}/9.png")
        else:
            run(f"animation --frames {frames} --motion {motion}")
            scores = mean_scores("animation", f"--grey {frames}/9.png --frame 9")
        row(motion, f"{scores['grain']:.1f}", f"{scores['strays'] / scores['points']:.1%}")


def video() -> None:
    """Real clips are no part of the project."""
    clips = sorted(Path(os.environ.get("DOTWORK_EXTRAS", "/nonexistent")).glob("test-files/video/*.mp4"))
    if not clips:
        print("\nVideo is skipped: it needs clips in DOTWORK_EXTRAS/test-files/video.")
        return

    table("Clip", "From (s)", "`glide` (s a frame)", "`follow` (s a frame)")
    for clip, start in itertools.product(clips, (1, 9)):
        job = f"animation --frames {clip.resolve()} --start {start} --end {start + 3} --fps 12"
        seconds = [run(f"{job} --motion {way}").seconds for way in ("glide", "follow")]
        row(clip.stem, str(start), *(f"{figure / 36:.2f}" for figure in seconds))


def renderers() -> None:
    table("Drawing the default print", "Direct (s)", "Cairo (s)", "Direct (MB)", "Cairo (MB)")
    run("cmyk")
    for kind in "png", "svg", "pdf":
        seconds, sizes = [], []
        for renderer in "direct", "cairo":
            seconds.append(
                run(f"restyle --csv output/cmyk.csv --formats {kind} --renderer {renderer}", 2).seconds
            )
            sizes.append((WORK / f"output/restyle.{kind}").stat().st_size / 1e6)
        row(kind.upper(), *(f"{figure:.2f}" for figure in seconds + sizes))


def animated_svg() -> None:
    table("The sample's SVG", "MB", "Frames shown a second, of 12")
    for motion in "follow", "glide":
        run(f"animation --motion {motion} --formats svg")
        svg = WORK / "output/animation.svg"
        row(motion, f"{svg.stat().st_size / 1e6:.1f}", f"{svg_frames_a_second(svg, 12):.1f}")


def surfaces() -> None:
    extras = Path(os.environ.get("DOTWORK_EXTRAS", "")).resolve()
    table(
        "Mesh",
        "Colours",
        "Points",
        "Seconds",
        "Over a flat square",
        "Grain / mottle (dB)",
        "Of the worst colour",
    )
    for mesh in sorted(extras.glob("test-files/meshes/*.obj")) or [SAMPLES / "knot.ply"]:
        shutil.copy(mesh, WORK)
        for colours, points in (1, 5000), (3, 6000):
            flat = run(f"colors --colors {colours} --points {points}", 7).seconds
            seconds = run(f"surface --mesh {mesh.name} --colors {colours} --points {points}", 7).seconds
            cells = ["", ""]
            if mesh.suffix == ".obj":
                words = [
                    sys.executable,
                    "-B",
                    str(extras / "judge/surface.py"),
                    "output/surface.csv",
                    mesh.name,
                ]
                scores = json.loads(subprocess.run(words, cwd=WORK, check=True, capture_output=True).stdout)
                rows = [scores.pop("all"), *sorted(scores.values(), key=lambda one: -one["grain"])[:1]]
                cells[: len(rows)] = [f"{one['grain']:.1f} / {one['mottle']:.1f}" for one in rows]
            row(mesh.stem, str(colours), str(points), f"{seconds:.2f}", f"{seconds / flat:.1f}", *cells)

    table("Job", "Seconds", "MB")
    jobs = [
        "surface --colors 1 --points 100k",
        "surface --colors 1 --points 1M",
        "sky-isle",
        "sky-isle --formats png",
    ]
    runs = [run(job, 1 if job.endswith("1M") else 2) for job in jobs]
    for job, done in zip(jobs, runs, strict=True):
        row(job, f"{done.seconds:.2f}", f"{done.megabytes:.0f}")
    print(f"\nTen times the points take {runs[1].seconds / runs[0].seconds:.1f} times as long.")


def tone_error(command: str, picture: str, judge: Path) -> float:
    """One ink is compared with the picture's lightness."""
    source = SAMPLES / f"{picture}.png"
    shutil.copy(source, WORK)
    run(f"{command} --image {source.name} --margin 0 --formats png --name styled")
    if not any(word in command for word in ("cmyk", "--inks", "mosaic")):
        source = WORK / "lightness.png"
        lab = color.rgb2lab(np.asarray(Image.open(WORK / f"{picture}.png").convert("RGB")))
        Image.fromarray(np.round(255 * color.lab2rgb(lab * [1, 0, 0])).astype(np.uint8)).save(source)

    words = [sys.executable, "-B", str(judge), "output/styled.png", str(source)]
    return float(json.loads(subprocess.run(words, cwd=WORK, check=True, capture_output=True).stdout)["mean"])


def styles() -> None:
    table("Line through", "Placing (s)", "Joining (s)", "MB")
    for points in "100k", "1M":
        done = run(f"line --points {points} --formats svg", 1 if points == "1M" else 3)
        joining = done.figure(r"joined .*in ([\d.]+) s")
        row(points, f"{done.solving:.2f}", f"{joining:.2f}", f"{done.megabytes:.0f}")

    judge = Path(os.environ.get("DOTWORK_EXTRAS", "")).resolve() / "judge/tone.py"
    if not judge.exists():
        return

    pictures = "astronaut", "coffee", "chelsea", "camera"
    table("Job", *pictures)
    strokes = "line", "cells", "cells --diagram delaunay"
    in_colour = [f"{job} --inks ideal" for job in strokes]
    for job in *strokes, "mono --mark dash", *in_colour, "cmyk --mark dash", "cells --look mosaic":
        row(job, *(f"{tone_error(job, picture, judge):.2f}" for picture in pictures))


def illustration() -> None:
    """Each job is run in turn with the others, and its best time counts."""
    files = f"--image {SAMPLES}/astronaut.png --formats png,svg,pdf"
    jobs = ["mono", "hedcut", "hedcut --points 400k", "flow", "flow --pen 0.052mm"]
    rounds = [[run(f"{job} {files}") for job in jobs] for _ in range(5)]
    table("Job", "Marks", "Seconds", "MB")
    for job, runs in zip(jobs, zip(*rounds, strict=True), strict=True):
        best = min(runs, key=lambda one: one.seconds)
        marks = best.figure(r"(\d+) (?:dots|strokes),")
        row(job, f"{marks:,.0f}", f"{best.seconds:.2f}", f"{best.megabytes:.0f}")


def sampling() -> None:
    table("Paper solver, 256 points, mean of 8 seeds", "Grain / mottle (dB)", "Spacing", "Lattice")
    for correction in "true", "false":
        run(f"samples --points 256 --solver paper --correction {correction} --seeds 8 --formats json")
        mean = json.loads((WORK / "output/samples-measure.json").read_text())["mean"]
        cells = (
            f"{mean['grain']:.1f} / {mean['mottle']:.1f}",
            f"{mean['spacing']:.2f}",
            f"{mean['lattice']:.2f}",
        )
        row(f"--correction {correction}", *cells)
    table("Slope of the variance, 64 to 16384 points, and its last value", "Disc", "Step", "Gaussian")
    for flags in "--axes 0", "--axes 30%":
        run(f"integrate {flags} --seeds 2 --formats json")
        study = json.loads((WORK / "output/integrate.json").read_text())
        ours = [study[integrand]["dotwork"] for integrand in ("disc", "step", "gaussian")]
        row(flags, *(f"{one['slope']:.2f}, {one['variance'][-1]:.1e}" for one in ours))


def cancelling() -> None:
    Image.open(SAMPLES / "coffee.png").convert("RGB").resize((6000, 4000)).save(
        WORK / "24.jpg", progressive=True
    )
    run("cmyk --points 1M --quality draft --polish false --set optimize.steps=1")
    (WORK / "output/cmyk.csv").rename(WORK / "1M.csv")
    brief = "--quality draft --set optimize.steps=1"
    jobs = {
        "Read and separate 24 megapixels": "cmyk --image 24.jpg --points 4M --sharpen 1",
        "Place 1M, CMYK": "cmyk --points 1M --polish false",
        "Polish 100k": "cmyk --set optimize.steps=1 --quality best",
        "Choose 6 inks": "riso --choose 6",
        "Place 1M in 4D": "samples --points 1M --dimensions 4",
        "Place 100k, paper solver": "samples --points 100k --solver paper",
        "Place 100k on conflicting targets": "barycenter --points 100k --blend mix",
        "Render tile, 256 x 256 x 4": "render-tile --size 256 --spp 4",
        **{
            f"Draw 1M, {kind}": f"restyle --csv 1M.csv --formats {kind}"
            for kind in ("png", "pdf", "press,svg,csv")
        },
        "Plates of 1M": "restyle --csv 1M.csv --formats plates",
        "Score 1M": "measure --csv 1M.csv",
        "Compare 1M with a picture": f"measure --csv 1M.csv --image {SAMPLES}/coffee.png",
        "Plot 300k": f"plotter --points 300k --pen 0.25mm --formats svg {brief}",
        **{
            f"Forest of 100k, {kind}": f"forest --points 100k --world 2600 --formats {kind} {brief}"
            for kind in ("png", "pdf", "svg,json,glb,usda")
        },
        "Island": "island --formats png,svg,pdf",
        "Integrate": "integrate",
        "Animate 100k, glide": "animation --points 100k",
        "Animate 20k, fixed": "animation --motion fixed --inks process",
        "Film": "animation --points 2000 --quality draft --dpi 300 --formats gif,pdf",
    }
    table("Job", "Moments tried", "Longest delay (s)")
    for name, command in jobs.items():
        delays: list[float] = []
        for after in 0.2, 0.7, 1.5, 2.5, 4, 6:
            shutil.rmtree(WORK / "cancelled", ignore_errors=True)
            delay = cancelling_delay(command, after)
            if delay is None:
                break
            delays.append(delay)
        row(name, str(len(delays)), f"{max(delays):.2f}")


def studio() -> None:
    table("With a 12-megapixel JPEG", "Local: median (s)", "Longest (s)", "Site: median (s)", "Longest (s)")
    for cells in page_rows():
        row(*cells)


def site() -> None:
    table("Dots", "Threads", "Command (s)", "Site (s)", "Ratio")
    for cells in site_rows():
        row(*cells)


def studio_memory() -> None:
    table("Budget (MB)", "Most held over 500 changes (MB)")
    row("1024", f"{megabytes_after_changes(1024, 500):.0f}")


def gpu() -> None:
    check = subprocess.run([PROGRAM, "check", "cmyk", "--backend", "cuda"], capture_output=True, text=True)
    if check.returncode:
        print(f"\nGPU benchmark skipped: {check.stderr.strip()}")
        return
    table("Job", "Back end", "Seconds", "Grain / mottle (dB)", "Lattice", "ns a point and slice", "MB")
    for job in "cmyk, astronaut, 100k", "cmyk, astronaut, 1M":
        for backend in "cpu", "cuda":
            row(job, backend, *solve(job, f"--backend {backend}")[1])


SECTIONS: dict[str, Callable[[], None]] = {
    section.__name__: section
    for section in (
        solver,
        prints,
        release,
        python,
        threads,
        paper,
        kernels,
        files,
        renderers,
        viewers,
        animation,
        video,
        animated_svg,
        surfaces,
        styles,
        illustration,
        sampling,
        cancelling,
        studio,
        site,
        studio_memory,
        gpu,
    )
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"The sections are: {', '.join(SECTIONS)}")
    prepare_pictures()
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
