"""Stipple pictures, animate them and scatter objects.

    result = dotwork.run("mono", image="photo.jpg", points=5000)
    result.points["x"]
    result.save("print.svg")

`dotwork.help()` lists the recipes, and `dotwork.help("mono")` the keywords of one.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._arrays import Frames, Mesh
    from ._errors import Error, InputWarning, UsageError
    from ._help import help, recipes, stages
    from ._library import __version__ as __version__
    from ._result import Result, run
    from ._solve import Class, solve

__all__ = [
    "Class",
    "Error",
    "Frames",
    "InputWarning",
    "Mesh",
    "Result",
    "UsageError",
    "help",
    "recipes",
    "run",
    "solve",
    "stages",
]

if not TYPE_CHECKING:
    # Each is imported when it is first used, so that the command starts without NumPy.
    def __getattr__(name: str) -> object:
        if name in (*__all__, "__version__"):
            for home in "_errors", "_library", "_help", "_arrays", "_solve", "_result":
                module = importlib.import_module(f".{home}", __name__)
                if hasattr(module, name):
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
