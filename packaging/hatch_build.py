"""Has `make` build what a wheel holds. `make wheels` has done that already, and names the folder."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def own_platform() -> str:
    if sys.platform == "darwin":
        # Python may be built for both processors, but the library is for this one.
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")


class MakeHook(BuildHookInterface):  # type: ignore[type-arg]
    folder = None

    def make_package(self) -> str:
        if sys.platform == "win32" or not shutil.which("make"):
            raise RuntimeError(
                "Building dotwork needs make and a C compiler, on Linux or macOS. Or install a wheel."
            )
        self.folder = tempfile.mkdtemp(prefix="dotwork-")
        subprocess.run(
            ["make", "-C", self.root, "python", f"BUILD={self.folder}", "WITHOUT=missing"], check=True
        )
        return f"{self.folder}/python/dotwork"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = os.environ.get("DOTWORK_PACKAGE") or self.make_package()
        build_data["force_include"] = {package: "dotwork"}
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{os.environ.get('DOTWORK_PLATFORM') or own_platform()}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.folder:
            shutil.rmtree(self.folder)
