"""The studio's server, without a browser: its guards, its jobs and its ways out."""

import io
import json
import os
import resource
import socket
import subprocess
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import yaml
from helpers import PROGRAM, RECIPES, SAMPLES, tool, unsanitized
from PIL import Image
from studio import Studio

PHOTO = (SAMPLES / "chelsea.png").read_bytes()
SMALL = {"points": "300", "formats": "csv"}
QUICK = {"quality": "draft"}
AWKWARD_NAME = 'it\'s "a" <b>$(touch ran)`touch ran`;é%d,=[1].png'


@pytest.fixture
def studio(tmp_path):
    with Studio(PROGRAM, tmp_path) as running:
        yield running


def files_of(reply):
    assert reply.headers["Content-Type"] == "application/octet-stream", reply.body
    name = reply.headers.get_filename()
    if not name.endswith(".zip"):
        return {name: reply.body}
    archive = zipfile.ZipFile(io.BytesIO(reply.body))
    return {name: archive.read(name) for name in archive.namelist()}


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_it_listens_on_loopback_alone(studio):
    listening = [
        fields[1].split(":")[0]
        for table in ("tcp", "tcp6")
        if Path(f"/proc/net/{table}").exists()
        for fields in map(str.split, Path(f"/proc/net/{table}").read_text().splitlines()[1:])
        if fields[3] == "0A" and fields[1].endswith(f":{studio.port:04X}")
    ]
    assert listening == ["0100007F"]


def test_every_request_needs_the_token_and_its_own_host_and_origin(studio, tmp_path):
    token = studio.prefix.strip("/")
    wrong = token[:-1] + ("0" if token[-1] != "0" else "1")
    own = f"127.0.0.1:{studio.port}"
    for method, route in ("GET", ""), ("GET", "main.js"), ("POST", "start"):
        body = b"{}" if method == "POST" else None
        for prefix in "/", f"/{wrong}/", f"/{token[:-1]}/", f"/{token}0/":
            reply = studio.request(method, prefix + route, body)
            assert reply.status == 403 and token.encode() not in reply.body

        path = studio.prefix + route
        for host in "example.org", f"example.org:{studio.port}", "127.0.0.1:1", f"{own}.example.org", "":
            assert studio.request(method, path, body, Host=host).status == 403
        for origin in "http://example.org", "null", "http://127.0.0.1:1", f"https://{own}":
            assert studio.request(method, path, body, Origin=origin).status == 403
        assert studio.request(method, path, body, Origin=f"http://{own}").status == 200
        assert studio.request(method, path, body, Host=f"localhost:{studio.port}").status == 200

    assert "default-src 'self'" in studio.request("GET", studio.prefix).headers["Content-Security-Policy"]
    with Studio(PROGRAM, tmp_path) as other:
        assert other.prefix != studio.prefix and len(token) == 32


def test_only_the_page_is_served(studio):
    for path in (
        "../http.c",
        "..%2f..%2f..%2fREADME.md",
        "../page/main.js",
        "/main.js",
        "main.js%00x",
        "none.js",
    ):
        assert studio.request("GET", studio.prefix + path).status == 404, path
    assert b"import" in studio.request("GET", studio.prefix + "main%2ejs").body
    assert studio.request("DELETE", studio.prefix).status == 405
    for body in b"", b"[1]", b"{", b'{"recipe": "a\\u0000"}', b"[" * 100000:
        assert studio.request("POST", studio.prefix + "preview", body).status == 400
    for question in {}, {"recipe": 1}, {"recipe": "cmyk", "params": {"points": 5}}, {"id": 1e300}:
        for route in "preview", "view", "thumbnail", "download", "command", "recipe", "describe":
            assert studio.ask(route, **question)["error"]


def test_it_reads_only_what_it_was_given(studio, tmp_path):
    (tmp_path / "private").mkdir()
    secret = tmp_path / "private/secret.png"
    secret.write_bytes(PHOTO)
    (tmp_path / "private/own.yaml").write_text("stages: [colors, optimize: {points: 9}, csv]")
    uploaded = Path(studio.upload("a.png", PHOTO)["path"])
    (uploaded.parent / "link.png").symlink_to(secret)

    def error_of(recipe="cmyk", **job):
        return studio.ask("preview", recipe=recipe, sketch=True, **job).get("error", "")

    assert not error_of(params={"image": str(uploaded)})
    assert not error_of(params={"image": str(SAMPLES / "camera.png")})
    for path in (
        secret,
        secret.with_name("absent.png"),
        "private/secret.png",
        f"{SAMPLES}/{os.path.relpath(secret, SAMPLES)}",
        uploaded.parent / "../../../private/secret.png",
        uploaded.parent / "link.png",
        "-",
    ):
        assert "has not been given" in error_of(params={"image": str(path)})
    for frames in secret.parent, secret.parent / "*.png", secret.parent / "%d.png", uploaded.parent:
        assert "has not been given" in error_of("animation", params={"frames": str(frames)})
    assert "has not been given" in error_of(keys={"optimize.mask": str(secret)})
    assert "has not been given" in error_of("forest", keys={"kinds.list": f"[{{name: a, sprite: {secret}}}]"})
    assert "has not been given" in error_of(str(tmp_path / "private/own.yaml"))

    sent = studio.upload("sent.yaml", f"stages: [load: {{path: {secret}}}, separate]".encode())["path"]
    assert "has not been given" in error_of(sent)


def test_the_command_line_gives_a_picture_or_a_recipe_with_its_files(tmp_path):
    for name in "named.png", "mask.png", "beside.png":
        (tmp_path / name).write_bytes(PHOTO)
    (tmp_path / "own.yaml").write_text(
        "params: {image: named.png, points: 50}\n"
        "stages: [load: {path: $image}, separate, mixtures, "
        "optimize: {points: $points, mask: mask.png}, dots]"
    )
    with Studio(
        PROGRAM, tmp_path, "own.yaml", "--points", 70, "--set", "dots.inks=red,blue,pink,black"
    ) as studio:
        draft = studio.ask("start")["draft"]
        assert draft["params"] == {"points": "70"} and draft["keys"]["dots.inks"][1] == {"name": "blue"}
        assert studio.ask("preview", recipe=draft["recipe"])["views"][0]["original"]["width"] == 451
        beside = studio.ask("preview", recipe=draft["recipe"], params={"image": str(tmp_path / "beside.png")})
        assert beside["flag"] == "--image" and "has not been given" in beside["error"]

    with Studio(PROGRAM, tmp_path, "named.png", "--recipe", "mono") as studio:
        draft = studio.ask("start")["draft"]
        assert (draft["recipe"], draft["params"]) == ("mono", {"image": str(tmp_path / "named.png")})
        assert studio.ask("preview", **draft, sketch=True)["views"]
    with Studio(PROGRAM, tmp_path, SAMPLES / "orbit") as studio:
        assert studio.ask("start")["draft"]["recipe"] == "animation"


def test_wrong_words_and_a_port_in_use_are_explained(dotwork, studio):
    for words, status, message in [
        (["absent.jpg"], 2, "cannot read absent.jpg"),
        (["--port", "70000"], 2, "--port: 70000 is out of range"),
        (["--port"], 2, "--port needs a value"),
        (["--pionts", "5"], 2, "did you mean --points"),
        (["--port", studio.port], 1, "choose another with --port"),
    ]:
        assert message in dotwork("studio", "--no-open", *words, status=status).stderr


def test_it_opens_the_address_in_a_browser(tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    opener.chmod(0o755)
    os.mkfifo(tmp_path / "opened")
    settings = {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    with subprocess.Popen(
        [PROGRAM, "studio"], cwd=tmp_path, env=settings, stdout=subprocess.PIPE, text=True
    ) as running:
        address, opened = running.stdout.readline(), tool("cat", tmp_path / "opened")
        running.terminate()
    assert opened == address


def test_it_writes_only_in_its_own_folders_and_clears_up(tmp_path):
    with Studio(PROGRAM, tmp_path, "--out", "results") as studio:
        for name in "../../../escaped.png", "..", ".hidden", "a\nb.png":
            assert (
                Path(studio.upload(name, PHOTO)["path"]).parent.parent == tmp_path / "results/dotwork-uploads"
            )
        for batch in "..", "../../aaaaaa", "abc":
            assert "batch" in studio.upload("a.png", PHOTO, batch)["error"]
        for group in "params", "flags":
            for flag in "out", "name", "out=x":
                assert (
                    "no setting" in studio.ask("download", recipe="colors", **{group: {flag: "x"}})["error"]
                )

        job = {"recipe": "colors", "params": SMALL, "keys": {"dots.suffix": "../../up"}}
        assert [name.count("/") for name in files_of(studio.post("download", **job))] == [0]
        frames = {**SMALL, "frames": str(SAMPLES / "camera.png")}
        assert studio.ask("preview", recipe="animation", params=frames)["views"]
        assert {path.name for path in tmp_path.iterdir()} == {"results", "temporary"}
    assert list(tmp_path.rglob("*")) == [tmp_path / "temporary"]


def test_the_latest_work_and_its_files_outlast_the_studio(tmp_path):
    def draft_of(path):
        return {"recipe": "mono", "params": {"image": path, "points": "50"}}

    with Studio(PROGRAM, tmp_path) as studio:
        assert studio.ask("work") == {"draft": None} and "no draft" in studio.ask("work", draft=5)["error"]
        unused, first = (studio.upload("a.png", PHOTO)["path"] for _ in range(2))
        studio.ask("work", draft=draft_of(first))
    assert Path(first).exists() and not Path(unused).exists()

    with Studio(PROGRAM, tmp_path):
        pass
    with Studio(PROGRAM, tmp_path) as studio:
        with Studio(PROGRAM, tmp_path) as beside:
            beside.ask("work", draft={"recipe": "riso"})
        assert studio.ask("preview", **studio.ask("work")["draft"])["views"][0]["original"]["width"] == 451
        second = studio.upload("b.png", PHOTO)["path"]
        studio.ask("work", draft=draft_of(second))
    assert Path(second).exists() and not Path(first).exists()

    for text in "[", json.dumps({"draft": {}, "batches": ["..", 7, "../../output"]}):
        (tmp_path / "output/dotwork-uploads/work.json").write_text(text)
        with Studio(PROGRAM, tmp_path) as studio:
            assert not studio.ask("work")["draft"]
        assert Path(second).exists()


def test_uploads_have_a_limit_and_half_of_one_is_removed(studio, tmp_path):
    path = f"{studio.prefix}upload?batch={'a' * 12}&name=big.png"
    limit = studio.ask("start")["uploadLimit"]
    reply = studio.request("POST", path, Content_Length=str(limit + 1))
    assert reply.status == 413 and b"limited to 2 GB" in reply.body
    assert studio.request("POST", studio.prefix + "preview", Content_Length=str(2 << 20)).status == 413
    assert studio.request("POST", path, Transfer_Encoding="chunked").status == 411

    def wait_until(condition):
        for _ in range(500):
            if condition():
                return True
            time.sleep(0.02)

    stored = tmp_path / "output/dotwork-uploads" / ("a" * 12) / "big.png"
    with socket.create_connection(("127.0.0.1", studio.port)) as connection:
        connection.sendall(
            f"POST {path} HTTP/1.1\r\nHost: localhost:{studio.port}\r\n".encode()
            + b"Content-Length: 99\r\n\r\nhalf"
        )
        assert wait_until(stored.exists)
    assert wait_until(lambda: not stored.exists())


def test_a_newer_job_cancels_the_older_and_a_late_one_cancels_nothing(studio):
    long_job = {"recipe": "colors", "params": {"points": "2M"}, "flags": {"quality": "best"}}
    with ThreadPoolExecutor() as pool:
        for stop in (
            (lambda: studio.ask("preview", recipe="colors", params=SMALL)["views"]),
            (lambda: studio.post("cancel")),
        ):
            older = pool.submit(studio.ask, "preview", **long_job)
            while not studio.ask("progress")["stage"]:
                assert not older.done()
                time.sleep(0.01)
            assert studio.ask("preview", recipe="colors", params=SMALL, time=1)["cancelled"]
            assert not older.done() and stop()
            assert older.result()["cancelled"]


@unsanitized
def test_a_failed_or_oversized_job_leaves_it_running(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    with Studio(PROGRAM, tmp_path, "--threads", 2, preexec_fn=limit) as studio:
        broken = studio.upload("cut.png", PHOTO[:5000])["path"]
        for route, job, message in [
            ("preview", {"recipe": "colors", "params": {"points": "50M"}}, "out of memory"),
            ("preview", {"recipe": "colors", "params": {"points": "51M"}}, "out of range"),
            ("preview", {"recipe": "cmyk", "params": {"image": broken}}, "cut.png"),
            ("download", {"recipe": "colors", "keys": {"dots.dpi": "9000"}}, "over the limit"),
            (
                "download",
                {"recipe": "colors", "params": {"points": "20k", "formats": "csv"}, "flags": QUICK},
                "too large",
            ),
        ]:
            assert message in studio.ask(route, **job)["error"]
        assert "too large" in studio.upload("big.png", bytes(2 << 20))["error"]
        assert studio.ask("preview", recipe="colors", params=SMALL)["views"]


def test_a_view_is_the_png_and_old_ones_are_let_go(studio):
    job = {"recipe": "cmyk", "params": {"points": "400", "dpi": "50", "formats": "png"}, "flags": QUICK}
    assert studio.ask("preview", **job, sketch=True)["sketch"]
    result = studio.ask("preview", **job)
    assert not studio.ask("preview", **job, sketch=True)["sketch"]

    png = Image.open(io.BytesIO(studio.post("download", **job).body)).convert("RGBA")
    (view,) = result["views"]
    glance = {
        "id": result["id"],
        "width": view["width"],
        "height": view["height"],
        "columns": png.width,
        "rows": png.height,
    }
    assert (
        np.abs(np.frombuffer(studio.post("view", **glance).body, np.uint8) - np.ravel(png).astype(int)).max()
        <= 1
    )
    assert "megapixels" in studio.ask("view", **{**glance, "columns": 10**6})["error"]
    for _ in range(4):
        studio.ask("preview", **job)
    assert studio.ask("view", **glance)["gone"]


JOBS = {
    "riso": {
        "params": {
            "points": "300",
            "inks": json.dumps([{"name": "a'b, $c=<d>", "color": "#f00"}, {"name": "blue"}]),
            "dpi": "30",
        },
        "keys": {"load.crop": "10%,10%,60%,70%", "load.gamma": "1.3", "press.dpi": "20"},
        "flags": {"seed": "7", "quality": "draft"},
    },
    "island": {
        "params": {"points": "60", "pixels": "90", "formats": "png,csv,glb"},
        "keys": {"sprites.margin": "-2%"},
    },
    "barycenter": {"params": {"points": "60", "formats": "svg"}},
}


@pytest.mark.parametrize("recipe", JOBS)
def test_the_download_the_command_and_the_recipe_agree_after_it_has_ended(dotwork, recipe):
    with Studio(PROGRAM, dotwork.folder) as studio:
        job = {"recipe": recipe, **JOBS[recipe]}
        path = studio.upload(AWKWARD_NAME, PHOTO)["path"]
        unused = studio.upload("unused.png", PHOTO)["path"]
        job["params"] = {
            **job["params"],
            **{"riso": {"image": path}, "barycenter": {"first": path}}.get(recipe, {}),
        }
        reply = studio.post("download", **job)
        command = studio.ask("command", **job)["command"]
        ((name, text),) = files_of(studio.post("recipe", **job)).items()

    downloaded = files_of(reply)
    assert reply.headers["Content-Disposition"].isascii() and not set(
        reply.headers["Content-Disposition"]
    ) & set('"<')
    assert name == (AWKWARD_NAME.replace(".png", ".yaml") if recipe == "riso" else f"{recipe}.yaml")
    assert not Path(unused).exists()

    tool("sh", "-c", command, cwd=dotwork.folder)
    assert files_in(dotwork.out) == downloaded and not (dotwork.folder / "ran").exists()
    assert yaml.safe_load(text)["stages"]
    (dotwork.folder / name).write_bytes(text)
    dotwork("run", f"./{name}", "--out", "again")
    assert files_in(dotwork.folder / "again") == downloaded


def test_a_flag_overrides_a_recipes_own_seed(dotwork):
    dotwork.write("a.yaml", "seed: 4\nquality: draft\nstages: [colors, optimize: {points: 30}, csv]")
    dotwork.write("b.yaml", "stages: [colors, optimize: {points: 30}, csv]")

    def made(name, *words):
        dotwork("run", f"{name}.yaml", *words)
        return (dotwork.out / f"{name}.csv").read_text()

    assert made("a") == made("b", "--seed", 4, "--quality", "draft") != made("b", "--seed", 4)
    assert made("a", "--seed", 0, "--quality", "normal") == made("b")
    dotwork.write("c.yaml", "quality: bset\nstages: [colors, optimize, csv]")
    assert "c.yaml:1:10: quality: 'bset'" in dotwork("run", "c.yaml", status=2).stderr


def test_every_recipe_is_described_and_can_be_saved(dotwork, studio):
    assert sorted(entry["name"] for entry in studio.ask("start")["recipes"]) == RECIPES
    for recipe in RECIPES:
        described = studio.ask("describe", recipe=recipe)
        shipped = yaml.safe_load((SAMPLES.parent / f"recipes/{recipe}.yaml").read_text())
        assert [param["name"] for param in described["params"]] == list(shipped["params"])

        saved = studio.upload(f"{recipe}.yaml", studio.post("recipe", recipe=recipe).body)["path"]
        assert studio.ask("describe", recipe=saved) == described
