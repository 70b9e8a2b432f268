"""Files that are written whole or not at all, and never over anything that would be lost."""

import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ratexl.errors import refusal
from ratexl.output.own import is_ours
from ratexl.output.wishes import WISHES


def real(path: Path) -> Path:
    """Where a write would land: through links, and through `..` after a folder yet to be made."""
    return Path(os.path.realpath(path))


def _identity(path: Path) -> tuple[int, int]:
    """The same for every name of one file, as in `os.path.samefile`."""
    status = path.stat()
    return status.st_dev, status.st_ino


def refuse_inputs(paths: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise a `CaseError` if writing to any of `paths` would overwrite an input."""
    present = [path for path in paths if os.path.exists(real(path))]
    if not present:
        return
    by_identity = {_identity(real(path)): path for path in present}
    for source in inputs:
        if os.path.exists(source) and _identity(source) in by_identity:
            raise refusal(
                str(by_identity[_identity(source)]),
                "this is one of the inputs, and is not overwritten.",
                "Choose another name.",
            )


def refuse_twice(paths: Iterable[Path]) -> None:
    """Raise a `CaseError` if two outputs would land on one path."""
    seen = set()
    for path in paths:
        place = os.path.normcase(real(path))
        if place in seen and not _is_a_device(path):
            raise refusal(
                str(path), "two outputs would be written here.", "Give each its own name."
            )
        seen.add(place)


def _is_a_device(path: Path) -> bool:
    """Or a pipe. It holds nothing to lose, and cannot be replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Within the block, a failure of the system is an error of that path."""
    try:
        yield
    except OSError as error:
        mend = "Close it if it is open elsewhere, or choose another place."
        raise refusal(str(path), f"cannot be written: {error.strerror}.", mend) from None


def refuse_others(path: Path, columns: Sequence[str] = ()) -> None:
    """Raise a `CaseError` if something is at `path` that ratexl did not write."""
    target = real(path)
    with _naming(path):
        if target.is_dir():
            raise refusal(
                str(path), "this is a folder, and a file is needed.", "Choose another name."
            )
        if target.is_file() and not WISHES.get().force and not is_ours(target, columns):
            raise refusal(
                str(path),
                "this file exists, and does not look as ratexl left it, so it is not overwritten.",
                "Choose another name, or add --force to replace it.",
            )


def _beside(target: Path, what: str, cleanup: ExitStack) -> Path:
    """A hidden name in the same folder, whose file is gone when `cleanup` closes."""
    scratch = target.with_name(f".{target.name[:50]}.{os.getpid()}.{what}.part")

    def remove() -> None:
        with suppress(OSError):
            scratch.unlink()

    cleanup.callback(remove)
    return scratch


def _sync(scratch: Path) -> None:
    """Else a crash just after the replacement could leave an empty file."""
    with scratch.open("rb+") as file:  # Windows syncs only what is open for writing.
        os.fsync(file.fileno())


def _keep(target: Path, copy: Path) -> None:
    try:
        os.link(target, copy)
    except OSError:  # Some file systems have no hard links.
        shutil.copy2(target, copy)


def _swap_in(scratches: Mapping[Path, Path], cleanup: ExitStack) -> None:
    """Each scratch file takes its path's place. If one cannot, the others are put back."""
    with ExitStack() as undo:
        for number, (path, scratch) in enumerate(scratches.items()):
            target = real(path)
            with _naming(path):
                earlier = None
                if target.exists() and len(scratches) > 1:
                    earlier = _beside(target, f"old{number}", cleanup)
                    _keep(target, earlier)
                scratch.replace(target)
                if earlier:
                    undo.callback(earlier.replace, target)
                elif len(scratches) > 1:
                    undo.callback(target.unlink)
        undo.pop_all()


@contextmanager
def replacing_all(files: Mapping[Path, Sequence[str]], place: Path) -> Iterator[list[Path]]:
    """A scratch file for each path. If the block ends well, all take their places, or none does.

    `files` has the columns of the table that each path is to hold, if it is to hold one. `place`
    is what an error of the whole names.
    """
    refuse_twice(files)
    for path, columns in files.items():
        refuse_others(path, columns)
    with ExitStack() as cleanup, _naming(place):
        scratches = {}
        for number, path in enumerate(files):
            if not _is_a_device(path):
                real(path).parent.mkdir(parents=True, exist_ok=True)
                scratches[path] = _beside(real(path), f"new{number}", cleanup)
                scratches[path].touch()
        yield [scratches.get(path, path) for path in files]
        for scratch in scratches.values():
            _sync(scratch)
        _swap_in(scratches, cleanup)


@contextmanager
def replacing(path: Path, columns: Sequence[str] = ()) -> Iterator[Path]:
    """A scratch file that takes `path`'s place if the block ends well."""
    with replacing_all({path: columns}, path) as [scratch]:
        yield scratch
