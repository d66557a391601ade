"""``cosmosac convert``: any program's COSMO files to ``.sigma``, or to Turbomole's layout."""

import argparse
import zipfile
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, cast

from thermo_cosmosac.cli.commands._files import add_source_options, file_stem, load_source
from thermo_cosmosac.cli.options import Subparsers, is_file
from thermo_cosmosac.cli.output import note
from thermo_cosmosac.errors import CosmoSacError, InputError

if TYPE_CHECKING:
    from thermo_cosmosac.sigma_profile import SigmaProfile
    from thermo_cosmosac.surface import Surface

_SUFFIXES = {"sigma3": ".sigma", "sigma1": ".sigma", "cosmo": ".cosmo"}
_FORMAT_OF_SUFFIX = {".cosmo": "cosmo", ".sigma1": "sigma1", ".sigma3": "sigma3", ".sigma": None}


def register(subparsers: Subparsers) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "convert",
        help="convert COSMO files to sigma profiles or to Turbomole's layout",
        description="Convert a file, a compound, or every file in a folder or ZIP.",
    )
    parser.add_argument("source", help="a COSMO or sigma file, a folder or ZIP, or a compound")
    parser.add_argument("output", help="a .sigma or .cosmo file, or a folder")
    parser.add_argument(
        "--to",
        choices=list(_SUFFIXES),
        help="three profiles (2010, dsp), one profile (2002) or the surface "
        "(default: by the output's suffix, else sigma3)",
    )
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")
    add_source_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Convert. In a folder, one bad file does not stop the others."""
    source, output = Path(args.source), Path(args.output)
    from_file = is_file(args.source)
    if (from_file and zipfile.is_zipfile(source)) or (len(args.source) < 250 and source.is_dir()):
        return _convert_all(args, output)
    content, to = load_source(args), args.to
    if output.is_dir() or args.output.endswith(("/", "\\")):
        output /= file_stem(args.source, content.name) + _SUFFIXES[to or "sigma3"]
    elif to is None:
        if output.suffix.lower() not in _FORMAT_OF_SUFFIX:
            raise InputError(f"Name the output .sigma or .cosmo, not {output.name}, or give --to.")
        to = _FORMAT_OF_SUFFIX[output.suffix.lower()]
    _write(content, output, to, args.overwrite, {source.resolve()} if from_file else set())
    note(f"Wrote {output}")
    return 0


def _convert_all(args: argparse.Namespace, output: Path) -> int:
    from thermo_cosmosac.database.collections import open_collection

    if output.is_file() or (output.suffix.lower() in _FORMAT_OF_SUFFIX and not output.is_dir()):
        raise InputError(f"{args.source} holds many files, so {output} must be a folder.")
    entries = open_collection(args.source, allow_unsuitable=args.allow_unsuitable)
    sources = [Path(entry.source) for entry in entries]
    stems = Counter(source.stem.casefold() for source in sources)
    protected = {source.resolve() for source in sources}
    failures = 0
    for entry, source in zip(entries, sources, strict=True):
        name = source.stem
        if stems[name.casefold()] > 1:  # Namesakes keep their subfolder and their own suffix.
            name = str(source.relative_to(Path(args.source).absolute()))
        target = output / (name + _SUFFIXES[args.to or "sigma3"])
        try:
            content = cast("Surface | SigmaProfile", entry.load())  # No file holds a salt.
            _write(content, target, args.to, args.overwrite, protected)
        except (CosmoSacError, OSError) as error:
            failures += 1
            note(f"error: {error}")
    note(f"Wrote {len(entries) - failures} of {len(entries)} files to {output}")
    return 1 if failures else 0


def _write(
    content: "Surface | SigmaProfile",
    target: Path,
    to: str | None,
    overwrite: bool,
    protected: set[Path],
) -> None:
    from thermo_cosmosac.formats import write_cosmo, write_sigma
    from thermo_cosmosac.profiles import single_profile, split_profile
    from thermo_cosmosac.surface import Surface

    if target.resolve() in protected:
        raise InputError(f"{target} is one of the files to convert. Choose another output.")
    if target.exists() and not overwrite:
        raise InputError(f"{target} exists. Give --overwrite to replace it.")
    if isinstance(content, Surface):
        if to != "cosmo":
            content = single_profile(content) if to == "sigma1" else split_profile(content)
    elif to not in (None, f"sigma{len(content.kinds)}"):
        raise InputError(
            f"{content.name} is a sigma profile, which cannot be turned into {to}. "
            "Convert its COSMO file instead."
        )
    target.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, Surface):
        write_cosmo(target, content)
    else:
        write_sigma(target, content)
