"""What lies in a study's census folder: tables and polygons, loose or zipped, and what to skip."""

import io
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from netfort.census.inventory import POLYGON_SUFFIXES, census_files
from netfort.census.variables import TABLE
from netfort.tabular import limits
from netfort.tabular.decoding import read_bytes
from netfort.tabular.findings import Findings, quoted
from netfort.tabular.listing import TABLE_SUFFIXES, find

_READ = (*TABLE_SUFFIXES, ".txt", ".dat", ".psv", ".xls", ".json", ".geojson", ".shp")
_SHAPEFILE_PARTS = (".dbf", ".prj")
_NOTES = re.compile(
    r"[-_]metadata(?![a-z])|table[-_](?:notes|title)|^acs_\d\d_\dyr_[a-z0-9]+\.txt$", re.IGNORECASE
)
_COMPANION = re.compile(
    r"readme|^licen[cs]e(?:\.txt)?$|\.(?:md|pdf|xml|dbf|prj|shx|cpg|sbn|sbx|qix|qmd)$",
    re.IGNORECASE,
)
# Only the Bureau's own ways to name a release: any other year in a name may be a download's date.
_RELEASE = re.compile(
    r"(?:acs(?:dt|dp|st)[135]y|acs[135][-_ ])(20\d\d)(?!\d)|acs_(\d\d)_[135]yr"
    r"|acs[-_ ]?(20\d\d)[-_ ][135]y",
    re.IGNORECASE,
)
_TABLE_IN_NAME = re.compile(rf"(?<![A-Z0-9]){TABLE}(?![A-Z0-9])")
_BROKEN_ZIP = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    OSError,
    OverflowError,
    ValueError,
)


@dataclass
class Download:
    """One file. `file` is its name in messages; a shapefile has its other `parts`, by suffix."""

    file: str
    data: bytes
    parts: dict[str, bytes] = field(default_factory=dict)

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.file).suffix.lower()

    @property
    def is_polygons(self) -> bool:
        if "/" not in self.file or self.suffix in (".shp", ".geojson"):
            return True
        head = self.data[:4096].replace(b"\0", b"")
        return self.suffix == ".json" and b'"FeatureCollection"' in head

    @property
    def year(self) -> int | None:
        """The last year of the survey, where the file, its ZIP or its folder is named for it."""
        matches = list(_RELEASE.finditer(self.file))
        return 2000 + int("".join(matches[-1].groups(""))[-2:]) if matches else None

    @property
    def table(self) -> str | None:
        tables = set(_TABLE_IN_NAME.findall(PurePosixPath(self.file).name.upper()))
        return tables.pop() if len(tables) == 1 else None

    def take(self) -> bytes:
        """The content, handed over so that its reader can free it early."""
        data, self.data = self.data, b""
        return data


def downloads(folder: Path, findings: Findings) -> Iterator[Download]:
    """The study's polygon and census files, read one at a time."""
    for path in [*find(folder, "areas", POLYGON_SUFFIXES), *census_files(folder)]:
        file, suffix = path.relative_to(folder).as_posix(), path.suffix.lower()
        if suffix != ".zip" and not _is_wanted(file, findings):
            continue
        if (data := read_bytes(path, file, findings)) is None:
            continue
        download = Download(file, data)
        del data
        if suffix == ".zip":
            yield from _unzip(download, findings)
            continue
        for part in _SHAPEFILE_PARTS if suffix == ".shp" else ():
            if (
                other := path.with_suffix(part if path.suffix.islower() else part.upper())
            ).exists():
                download.parts[part] = read_bytes(other, file, findings) or b""
        yield download


def has_table_notes(folder: Path) -> bool:
    """Whether the census folder has the metadata or notes that come with a table."""
    return any(_NOTES.search(path.name) for path in census_files(folder))


def _is_wanted(file: str, findings: Findings) -> bool:
    path = PurePosixPath(file)
    if _NOTES.search(path.name) or _COMPANION.search(path.name):
        return False
    if path.suffix.lower() not in _READ:
        message = (
            "the file was not read: census tables are CSV, Excel or JSON files, loose or in a ZIP"
        )
        findings.warn("set aside", "census files", message, file=file)
        return False
    return True


def _unzip(archive: Download, findings: Findings) -> Iterator[Download]:
    try:
        with zipfile.ZipFile(io.BytesIO(archive.data)) as opened:
            yield from _members(opened, archive.file, findings)
    except RuntimeError:  # also NotImplementedError
        message = "the ZIP has a password or an unusual compression"
        findings.problem(archive.file, message, "Unpack it, and put its files here instead")
    except _BROKEN_ZIP:
        findings.problem(archive.file, "the ZIP is damaged or cut off", "Download it again")


def _members(archive: zipfile.ZipFile, file: str, findings: Findings) -> Iterator[Download]:
    members = {
        info.filename: info
        for info in archive.infolist()
        if not info.filename.endswith("/")
        and not re.search(r"(?:^|/)(?:__MACOSX/|\.[^/]*$)", info.filename)
    }
    # zipfile stops at the size that a member declares, so the declared sizes can be trusted.
    sizes = [info.file_size for info in members.values()]
    for size, limit, what in (
        (sum(sizes), limits.MAX_UNPACKED_BYTES, "the ZIP"),
        (max(sizes, default=0), limits.MAX_FILE_BYTES, "a file in the ZIP"),
    ):
        if size > limit:
            message = (
                f"{what} unpacks to {limits.size_text(size)}, "
                f"and the limit is {limits.size_text(limit)}"
            )
            findings.problem(file, message, "Keep only what the study needs")
            return
    by_folded_name = {name.lower(): info for name, info in members.items()}
    is_empty = True
    for name in sorted(members):
        shown = f"{file}/{name if name.isprintable() else quoted(name)}"
        if not _is_wanted(shown, findings):
            continue
        is_empty = False
        download = Download(shown, archive.read(members[name]))
        for part in _SHAPEFILE_PARTS if download.suffix == ".shp" else ():
            if info := by_folded_name.get(name.lower().removesuffix(".shp") + part):
                download.parts[part] = archive.read(info)
        yield download
    if is_empty:
        findings.problem(file, "the ZIP holds no table and no shapefile", "Download it again")
