"""MOPAC's ``.cos``, which the keyword COSWRT writes. Everything in it is in Å."""

import re

from thermo_cosmosac.formats._checks import Parsed, Segments, screening_factor
from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.surface import Origin

MARKER = r"^[ \t]*COSMO AREA[ \t]*=|^[^#\n]*\bCOSWRT(?![ \t]*=)\b"

_ATOMS = "the table of atoms (ATOMIC DATA)"
_SEGMENTS = "the segment table (SEGMENT DATA)"


def parse(document: Document) -> Parsed:
    """Read a ``.cos``."""
    count = document.segment_count(document.word("SEGMENT DATA: NPS"))
    atoms = document.after("ATOMIC DATA", _ATOMS).table(_ATOMS, 9)
    table = document.after("SEGMENT DATA", _SEGMENTS).table(_SEGMENTS, 10, count=count)
    # The keywords are cut at 80 characters, even in the middle of a word.
    echo = document.before("FINAL HEAT|COSMO AREA", "the cavity's area").text.split("\n")[:20]
    keywords = Document(document.source, "".join(line.rstrip().ljust(80) for line in echo).upper())
    hamiltonian = re.search(r"(?<!\S)(?:AM1|RM1|MNDOD?|PM\d\S*)(?!\S)", keywords.text)
    method = hamiltonian[0].lower() if hamiltonian else ""
    if external := keywords.word("EXTERNAL"):
        method += "+" + re.split(r"[/\\]", external)[-1].partition(".")[0]
    return Parsed(
        origin=Origin("MOPAC", method, corrected=False),
        elements=[document.element(f"{number:g}") for number in atoms[:, 1]],
        coordinates=atoms[:, 2:5],
        radii=atoms[:, 5],
        segments=Segments(table[:, 1] - 1, table[:, 3:6], table[:, 6], table[:, 7]),
        area=document.value("COSMO AREA", "the cavity's area"),
        volume=document.value("COSMO VOLUME", "the cavity's volume"),
        screening=screening_factor(document, keywords.word(r"\bEPS")),
    )
