"""A folder and a ZIP archive behind one interface. An archive is read in place."""

import errno
import os
import zipfile
import zlib
from pathlib import Path

from thermo_cosmosac._support import StrPath
from thermo_cosmosac.errors import FileFormatError
from thermo_cosmosac.text import check_size, decode, read_text

MAX_ARCHIVE_BYTES = 20_000_000_000
"""Archives that would unpack to more are refused. All of CHAOS is about half of this."""

_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = 0x1
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)


class Folder:
    """The files in and below a folder, without hidden ones."""

    def __init__(self, path: StrPath) -> None:
        self.root = Path(path).absolute()

    def files(self) -> list[Path]:
        """All files, in order of their paths."""
        paths = []
        for folder, subfolders, names in os.walk(self.root):
            subfolders[:] = [name for name in subfolders if not _is_hidden(name)]
            paths += [Path(folder, name) for name in names if not _is_hidden(name)]
        return sorted(path for path in paths if path.is_file())

    def read(self, path: Path) -> str:
        """The text of a file."""
        return read_text(path)

    def head(self, path: Path, size: int) -> str:
        """The text in the first `size` bytes of a file; empty if it is binary or unreadable."""
        try:
            return decode(self._start(path, size), str(path))
        except (FileFormatError, OSError):
            return ""

    def _start(self, path: Path, size: int) -> bytes:
        with path.open("rb") as stream:
            return stream.read(size)


class Archive(Folder):
    """The members of a ZIP file, under paths such as ``surfaces.zip/water.cosmo``."""

    def __init__(self, path: StrPath) -> None:
        super().__init__(path)
        try:
            self._zip = zipfile.ZipFile(self.root)
        except _ZIP_ERRORS as error:
            raise FileFormatError(
                f"{path} is neither a folder nor a whole ZIP file ({error}). If it was "
                "downloaded, fetch it again."
            ) from None
        self._process = os.getpid()
        members = [member for member in self._zip.infolist() if not member.filename.endswith("/")]
        total = sum(member.file_size for member in members)
        check_size(total, f"{path}, unpacked,", MAX_ARCHIVE_BYTES)
        self._members = {}
        for member in members:
            check_size(member.file_size, f"{member.filename} in {path}, unpacked,")
            # With other methods than deflate, Python cannot bound how much it unpacks at once.
            if member.compress_type not in _METHODS or member.flag_bits & _ENCRYPTED:
                raise FileFormatError(
                    f"{path} is encrypted or uses an unusual compression. Unpack it, and open the "
                    "folder."
                )
            parts = member.filename.replace("\\", "/").split("/")
            parts = [part for part in parts if part not in ("", ".", "..")]
            if parts and not any(map(_is_hidden, parts)):
                self._members[self.root.joinpath(*parts)] = member

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_zip": None, "_process": None}

    def files(self) -> list[Path]:
        return sorted(self._members)

    def read(self, path: Path) -> str:
        if path not in self._members:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
        return decode(self._start(path, self._members[path].file_size), str(path))

    def _start(self, path: Path, size: int) -> bytes:
        if self._process != os.getpid():  # Processes must not share a position in the file.
            self._zip, self._process = zipfile.ZipFile(self.root), os.getpid()
        try:
            with self._zip.open(self._members[path]) as stream:
                return stream.read(size)
        except (*_ZIP_ERRORS, OSError) as error:
            raise FileFormatError(
                f"{path} cannot be unpacked: {error}. Fetch the archive again, or unpack it and "
                "open the folder."
            ) from None


def open_folder(path: StrPath) -> Folder:
    """Open a folder or a ZIP file."""
    return Folder(path) if Path(path).is_dir() else Archive(path)


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"
