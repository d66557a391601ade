"""What we add to the files that we write, so that they read back with their origin."""

import json
from dataclasses import asdict
from typing import Any

from thermo_cosmosac.formats.document import Document
from thermo_cosmosac.surface import Origin

KEY = "thermo-cosmosac"
VERSION = 1


def make_stamp(origin: Origin, **more: object) -> dict[str, object]:
    """The record to store as JSON under `KEY`."""
    return {"version": VERSION, "origin": asdict(origin), **more}


def read_stamp(document: Document, stamp: Any) -> Origin:
    """Check the version of a stored record, and return its origin."""
    match stamp:
        case {"version": int(version)} if version > VERSION:
            raise document.error(
                f"it is in version {version} of our format, and this release reads up to "
                f"{VERSION}. Upgrade thermo-cosmosac."
            )
        case {
            "version": int(),
            "origin": {
                "program": str(program),
                "method": str(method),
                "corrected": bool() | None as corrected,
            },
        }:
            return Origin(program, method, corrected)
    raise document.error(f"its {KEY} record is damaged. Write the file again.")


def parse_json(document: Document, text: str, part: str) -> dict[str, Any]:
    """Read one JSON object."""
    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise document.error(f"{part} is cut off or damaged ({error}).") from None
    if not isinstance(value, dict):
        raise document.error(f"{part} is not a JSON object.")
    return value
