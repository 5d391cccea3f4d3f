"""All that the driver tells the executors: the flags, and the copybook with its members."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import IO

from pyarrow import fs
from pyspark import TaskContext

from . import _command, _options
from ._command import Feed, MfrecError
from ._store import Place

# A larger file in a remote folder of members is taken for data.
_LARGEST_MEMBER = 4 << 20


class Job:
    """Made on the driver, which alone reads the copybook and the job file."""

    def __init__(self, options: Mapping[str, object]) -> None:
        self.flags, self.store = _options.parse(options)
        path, paths = _options.take(self.flags, "path"), _options.take(self.flags, "paths", "[]")
        self.paths: list[str] = [path] * bool(path) + json.loads(paths)
        self.split_size = _options.byte_count("split-size", _options.take(self.flags, "split-size", "128M"))
        self.extension = "." + _options.take(self.flags, "extension", "dat").lstrip(".")
        rejects = _options.take(self.flags, "rejects")
        self.rejects = self.store.locate(rejects) if rejects else None
        self.sources: dict[str, bytes] = {}  # by their paths from the folder that the command runs in
        self._pack_sources()

    def _pack_sources(self) -> None:
        """Takes in the copybook and its members, under names that keep their folders' relations."""
        text = _options.take(self.flags, "copybook-contents")
        books = [book for book in self.flags.get("copybook", []) if book]
        if not text and not books:
            raise MfrecError('name the copybook that describes the records, with .option("copybook", FILE)')
        if text:
            self.sources["copybook"] = text.encode()
        books = ["copybook"] if text else [self._fetch(self.store.locate(book)) for book in books]
        folders = [self._fetch(self.store.locate(folder)) for folder in self.flags.get("include", [])]
        self.flags |= {"copybook": books, "include": folders}
        prefix = _options.take(dict(self.flags), "prefix")
        if _options.names_copybook(prefix):
            self.flags["prefix"] = self._fetch(self.store.locate(prefix))
        with self.run("split", "--sources") as out:
            used = out.read().decode().splitlines()
        self.sources = {
            _relative(path): self.sources[path] if path in self.sources else Path(path).read_bytes()
            for path in (PurePath(line).as_posix() for line in used)
        }
        self.flags["copybook"] = [_relative(book) for book in books]
        self.flags["include"] = [_relative(folder) for folder in folders]
        if _options.names_copybook(prefix):
            self.flags["prefix"] = "./" + _relative(_options.take(self.flags, "prefix"))

    def _fetch(self, place: Place) -> str:
        """Returns the path at which the command finds a copybook or a folder of members."""
        if place.is_local:
            return place.path
        path, info = place.root.replace("://", "/").replace(":", "_") + place.path, place.info()
        if info.type == fs.FileType.NotFound:
            raise MfrecError(f"{place}: no such file or folder")
        if info.type == fs.FileType.File:
            self.sources[path] = place.read()
            return path
        for child, found in place.children():
            if found.type == fs.FileType.File and found.size <= _LARGEST_MEMBER:
                self.sources[f"{path}/{child.name}"] = child.read()
        return path

    @contextmanager
    def run(self, *args: str, feed: Feed | None = None, task: str = "") -> Iterator[IO[bytes]]:
        """Runs a subcommand with the job's flags. task names its rejects, which a retry replaces."""
        with tempfile.TemporaryDirectory(prefix="mfrec-") as scratch:
            folder = Path(scratch, "job")
            self._unpack(folder)
            rejects = Path(scratch, "rejects.jsonl")
            more = [f"--rejects={rejects}"] if task and self.rejects else []
            try:
                with _command.run([*args, "--config=.options", *more], folder, feed) as out:
                    yield out
            finally:
                if self.rejects and rejects.exists() and rejects.stat().st_size > 0:
                    self.rejects.system.create_dir(self.rejects.key)
                    with rejects.open("rb") as lines:
                        (self.rejects / f"{task}.jsonl").fill(lines)

    def _unpack(self, folder: Path) -> None:
        for path, content in self.sources.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        # One job file serves every subcommand, each of which takes the flags that it has.
        task = TaskContext.get()
        flags = {"workers": str(task.cpus() if task else 1)} | self.flags
        folder.mkdir(exist_ok=True)
        (folder / ".options").write_text(
            "".join(f"{_toml(name)} = {_toml(value)}\n" for name, value in flags.items()), encoding="utf-8"
        )


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _relative(path: str) -> str:
    pure = PurePath(path)
    return pure.relative_to(pure.anchor).as_posix()
