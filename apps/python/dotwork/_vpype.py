"""vpype's stipple command. Its options are the params of the recipes that plot."""

from __future__ import annotations

import io
import json
import logging
from typing import Any

import click
import vpype
import vpype_cli

from . import _library as c
from ._errors import Error
from ._job import Job

RECIPES = ("plotter", "line", "cells")
# These are about files and machines, which are vpype's part.
LEFT_OUT = ("image", "formats")


def options_of_recipes() -> list[click.Option]:
    options: dict[str, click.Option] = {}
    for recipe in RECIPES:
        for param in json.loads(Job(recipe).describe("recipe"))["params"]:
            name, is_switch = param["name"], param["value"] in ("true", "false")
            if name in LEFT_OUT or name in options:
                continue
            about = param["help"] + ("" if recipe == RECIPES[0] else f" (with --recipe {recipe})")
            if is_switch:
                options[name] = click.Option([f"--{name}/--no-{name}"], default=None, help=about)
            else:
                options[name] = click.Option([f"--{name}"], type=vpype_cli.TextType(), help=about)
    return list(options.values())


def draw(recipe: str, flags: dict[str, Any]) -> bytes:
    job = Job(recipe)
    for flag, value in flags.items():
        job.set(flag, value)
    job.start_run(c.BYTES).wait(None)
    for text in job.notes(c.WARNING):
        logging.warning("stipple: %s", text)
    return next(iter(job.files().values()))


class StippleCommand(click.Command):
    """vpype reads a command's options only before its argument, but here they may follow the picture."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_value = {
            name for option in self.params if not getattr(option, "is_flag", False) for name in option.opts
        }
        options, others = [], list(args)
        pictures: list[str] = []
        while others and (others[0].startswith("--") or not pictures):
            word = others.pop(0)
            if not word.startswith("--"):
                pictures.append(word)
                continue
            options.append(word)
            if word in takes_value and others:
                options.append(others.pop(0))
        return super().parse_args(ctx, [*options, *pictures, *others])


@click.command(cls=StippleCommand, params=options_of_recipes())
@click.argument("image", type=vpype_cli.PathType(dir_okay=False))
@click.option("--recipe", default=RECIPES[0], help=f"One of {', '.join(RECIPES)}, or a recipe file")
@click.option("--seed", type=vpype_cli.TextType(), help="The same seed gives the same dots")
@click.option("--quality", help="draft, normal or best")
@click.option("--set", "keys", multiple=True, metavar="STAGE.KEY=VALUE", help="Set any key of any stage")
@click.option(
    "--quantization", type=vpype_cli.LengthType(), default="0.1mm", help="The longest segment of a curve"
)
@vpype_cli.global_processor  # type: ignore[untyped-decorator]
def stipple(
    document: vpype.Document,
    image: str,
    recipe: str,
    keys: tuple[str, ...],
    quantization: float,
    **params: Any,
) -> vpype.Document:
    """Stipple a picture with dotwork, in a new layer for each pen."""
    flags = {name.replace("_", "-"): value for name, value in params.items() if value is not None}
    flags.update({key: value for key, _, value in (word.partition("=") for word in keys)})
    try:
        svg = draw(recipe, {"image": image, **flags, "job.format": "svg"})
    except Error as error:
        raise click.ClickException(f"stipple: {error}") from None

    drawing = vpype.read_multilayer_svg(io.StringIO(svg.decode()), quantization)
    for lines in drawing.layers.values():
        document.add(lines, document.free_id(), with_metadata=True)
    document.extend_page_size(drawing.page_size)
    return document


stipple.help_group = "Input"  # type: ignore[attr-defined]
