"""From a path to bytes, within the size limit, and from bytes to text."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, NamedTuple, TypeAlias

from graticule.core.errors import BadFile, InvalidArgument
from graticule.files.atomic import PathLike, as_path
from graticule.runtime.chunks import chunk_length

MAX_BYTES = 2**28
"""The largest file that is read, and the most that a workbook may unpack to: 256 MiB."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_NEVER_IN_CONTROL = bytes([*b"\t\n\f\r", *range(32, 127), *range(128, 194), *range(195, 256)])
"""The bytes that do not start a control character in UTF-8."""
_UNLIKE_WESTERN = re.compile("[^\x00-\x7f]{3}|[^\x00-\x7f\xa0-\xff€\u2013—\u2018\u2019“”…‰œŒ]")
_ODD_SPACE = re.compile(r"\u3000|(?<!\d)[\xa0\u2009\u202f]|[\xa0\u2009\u202f](?!\d{3}(?![\d.]))")
"""A space that is not the plain one, unless it groups the thousands of a number."""
_ASK = "Name its encoding (encoding='cp1251', or --encoding cp1251), or save it as UTF-8."


class LargeFile:
    """The bytes of an open file, which are read each time that a slice of them is wanted."""

    def __init__(self, file: BinaryIO, path: PathLike) -> None:
        self._file, self._path = file, path
        self._version = self._size_and_time()

    def _size_and_time(self) -> tuple[int, int]:
        status = os.fstat(self._file.fileno())
        return status.st_size, status.st_mtime_ns

    def __len__(self) -> int:
        return self._version[0]

    def __getitem__(self, span: slice) -> bytes:
        start, stop, _ = span.indices(len(self))
        self._file.seek(start)
        data = self._file.read(stop - start)
        if self._size_and_time() != self._version:
            raise BadFile(f"{self._path} changed while it was being read. Try again.")
        return data


Content: TypeAlias = bytes | LargeFile
"""What a file holds. ``content[:]`` is all its bytes."""


@contextmanager
def opened(path: PathLike) -> Iterator[Content]:
    """The content of a file or pipe. A file past `MAX_BYTES` is refused without being read."""
    try:
        if as_path(path).as_posix() == "/dev/stdin":  # Windows has no such file.
            yield read_stdin()
            return
        with as_path(path).open("rb") as file:
            _check_bytes(size := os.fstat(file.fileno()).st_size, path)
            is_large = size > chunk_length(purpose="text") and file.seekable()
            yield LargeFile(file, path) if is_large else read_stream(file, path)
    except OSError as error:
        raise BadFile(f"cannot read {path}: {error.strerror}.") from None


def read_bytes(path: PathLike) -> bytes:
    """All the bytes of a file or pipe."""
    with opened(path) as content:
        return content[:]


def read_stdin() -> bytes:
    """The rest of standard input."""
    if sys.stdin is None or sys.stdin.closed:
        raise BadFile("there is no stdin to read.")
    if hasattr(sys.stdin, "buffer"):
        return read_stream(sys.stdin.buffer, "stdin")
    data = sys.stdin.read(MAX_BYTES + 1).encode(errors="replace")  # A notebook's has only text.
    _check_bytes(len(data), "stdin")
    return data


def read_stream(stream: BinaryIO, path: PathLike) -> bytes:
    """The rest of an open stream, which may never end."""
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(2**20):
        _check_bytes(size := size + len(chunk), path)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_bytes(size: int, path: PathLike) -> None:
    if size > MAX_BYTES:
        raise BadFile(f"{path} is past the limit of {MAX_BYTES // 2**20} MiB for a file.")


class Passage(NamedTuple):
    """Some whole lines of a text, as the place of their bytes in UTF-8."""

    source: Content
    span: slice
    is_plain: bool
    """Whether the bytes there are already as `_plain` would make them."""

    def content(self) -> bytes:
        """The lines in UTF-8, composed and with plain line ends and spaces."""
        data = self.source[self.span]
        return data if self.is_plain else _plain(data.decode()).encode()

    def lines(self) -> list[str]:
        """The lines, without their ends."""
        return self.content().decode().removesuffix("\n").split("\n")


def passages_in(
    content: Content, path: PathLike, encoding: str | None = None
) -> tuple[list[Passage], list[str]]:
    """A file's text as one or more passages, and a note of any guess.

    Sound UTF-8 stays in the file. Anything else is decoded as a whole.
    """
    if encoding in (None, "utf-8") and (passages := _sound_passages(content)):
        return passages, []
    text, notes = _decoded(content[:], path, encoding)
    data = text.encode()
    return [Passage(data, span, is_plain=True) for span, _ in _whole_lines(data)], notes


def _whole_lines(content: Content) -> Iterator[tuple[slice, bytes]]:
    """The content in chunks that end where a line does, each with its place."""
    start, length = 0, chunk_length(purpose="text")
    while start + length < len(content):
        data = content[start : start + length]
        if end := data.rfind(b"\n") + 1:
            yield slice(start, start + end), data[:end]
        start, length = start + end, chunk_length(purpose="text") if end else 2 * length
    yield slice(start, len(content)), content[start:]


def _sound_passages(content: Content) -> list[Passage] | None:
    """The passages of UTF-8 that has no control character, or None for other content."""
    passages = []
    for span, data in _whole_lines(content):
        try:
            text = data.decode()
        except UnicodeDecodeError:
            return None
        if data.translate(None, _NEVER_IN_CONTROL) and _CONTROL.search(text):
            return None
        passages.append(Passage(content, span, "\r" not in text and _plain(text) == text))
    return passages


def _plain(text: str) -> str:
    """A text composed, and with plain line ends and spaces."""
    text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
    if text.isascii():
        return text
    if any(space in text for space in "\u3000\xa0\u2009\u202f"):
        text = _ODD_SPACE.sub(" ", text)
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))


def _decoded(data: bytes, path: PathLike, encoding: str | None) -> tuple[str, list[str]]:
    """The plain text, and a note of any guess. A byte-order mark overrides ``encoding``."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if known is None and data[:400].count(0) > len(data[:400]) / 3:
        known = "utf-16-be" if data[:400:2].count(0) > data[1:400:2].count(0) else "utf-16-le"
    notes = []
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        line = _line_of(data[: error.start].decode(known or "utf-8", "replace"))
        text = data.decode("cp1252", "replace")
        if b"\0" in data and known is None:
            raise BadFile(f"{path} is neither text nor an .xlsx workbook.") from None
        if known or _UNLIKE_WESTERN.search(text) or not data.decode("utf-8", "ignore").isascii():
            raise BadFile(
                f"{path}, line {line}: the text is not {known or 'UTF-8'}. {_ASK}"
            ) from None
        notes.append(f"{path}, line {line}: not UTF-8, so read as Windows-1252. If wrongly: {_ASK}")
    except (LookupError, TypeError, ValueError):
        raise InvalidArgument(f"{encoding!r:.60} is not the name of a text encoding.") from None
    text = _plain(text.rstrip("\x1a"))
    if control := _CONTROL.search(text):
        raise BadFile(
            f"{path}, line {_line_of(text[: control.start()])}: it holds the control character "
            f"{control[0]!r}, so it is damaged or is not a text file."
        )
    return text, notes


def _line_of(before: str) -> int:
    return before.count("\n") + before.count("\r") - before.count("\r\n") + 1
