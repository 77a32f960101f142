"""What Python does in place of the libraries that a build lacks. Each imports its module when needed."""

from __future__ import annotations

import importlib.util
import zlib
from ctypes import addressof, create_string_buffer, memmove, string_at
from typing import TYPE_CHECKING, Any, Callable

from . import _library as c

if TYPE_CHECKING:
    from ._pillow import PictureFile


class Services:
    """They serve one job, since they keep what they last gave it."""

    def __init__(self, has_own_process: bool = False) -> None:
        self.has_own_process = has_own_process
        self.messages: dict[str, Any] = {}
        self.forget()

    def forget(self) -> None:
        self.file: PictureFile | None = None
        self.file_place = (0, 0)
        self.picture: c.Picture | None = None
        self.tree: c.Node | None = None
        self.encoded = b""

    def guarded(self, service: Callable[..., None]) -> Callable[..., int | None]:
        """No exception can pass through C, so it becomes a message."""

        def call(user: int, *arguments: Any) -> int | None:
            try:
                service(*arguments)
                return None
            except ModuleNotFoundError as error:
                package = {"PIL": "pillow"}.get(error.name or "", error.name)
                message = f"this needs {package}; run: pip install {package}"
            except Exception as error:
                message = str(error) or type(error).__name__
            return addressof(self.messages.setdefault(message, create_string_buffer(c.to_bytes(message))))

        return call

    def host(self) -> c.Host:
        host = c.Host(
            decode_picture=c.DecodePicture(self.guarded(self.decode_picture)),
            deflate=c.Deflate(self.guarded(deflate)),
            encode_gif=c.EncodeGif(self.guarded(self.encode_gif)),
        )
        # Without these two, the library has its shipped recipes built in, and warns of a profile.
        if importlib.util.find_spec("yaml"):
            host.parse_yaml = c.ParseYaml(self.guarded(self.parse_yaml))
        if importlib.util.find_spec("PIL"):
            host.apply_profile = c.ApplyProfile(self.guarded(apply_profile))
        return host

    def decode_picture(self, address: int, size: int, frame: int, picture: Any) -> None:
        from ._pillow import PictureFile, lift_size_limit

        if self.has_own_process:
            lift_size_limit()
        if not self.file or not frame or self.file_place != (address, size):
            self.file, self.file_place = PictureFile(string_at(address, size)), (address, size)
        picture[0] = self.picture = self.file.decode(frame)

    def encode_gif(self, frame: Any, data: Any, size: Any) -> None:
        from ._pillow import encode_gif_frame

        self.encoded = encode_gif_frame(frame[0])
        data[0], size[0] = self.encoded, len(self.encoded)

    def parse_yaml(self, text: bytes, root: Any) -> None:
        import yaml

        from ._trees import tree_of_yaml

        try:
            root[0] = self.tree = tree_of_yaml(yaml.compose(text, yaml.BaseLoader), {})
        except yaml.MarkedYAMLError as error:
            if error.problem_mark:
                root[0] = c.Node(line=error.problem_mark.line + 1, column=error.problem_mark.column + 1)
            raise ValueError(" ".join(filter(None, (error.problem, error.context)))) from None
        except RecursionError:
            raise ValueError("it is nested too deeply, or an alias leads back into itself") from None


def apply_profile(profile: int, size: int, colours: int, stored: int, srgb: int, count: int) -> None:
    from ._profiles import to_srgb

    converted = to_srgb(string_at(profile, size), colours, string_at(stored, 4 * colours * count))
    memmove(srgb, converted.ctypes.data, 4 * 3 * count)


def deflate(plain: int, size: int, level: int, strategy: int, packed: int, packed_size: Any) -> None:
    compressor = zlib.compressobj(level, wbits=-zlib.MAX_WBITS, memLevel=9, strategy=strategy)
    data = compressor.compress(string_at(plain, size)) + compressor.flush(zlib.Z_SYNC_FLUSH)
    if len(data) > packed_size[0]:
        raise ValueError("zlib made the data much larger")
    memmove(packed, data, len(data))
    packed_size[0] = len(data)
