"""CPU time to find and load bundled compounds, and the size of their files."""

import statistics
import time
from pathlib import Path

from thermo_cosmosac import Database


def milliseconds(ID: str) -> float:
    start = time.process_time()
    Database.default().find(ID).load()
    return 1e3 * (time.process_time() - start)


if __name__ == "__main__":
    print(f"first look-up of a process, by name: {milliseconds('ethanol'):.1f} ms")
    entries = [entry for entry in Database.bundled() if entry.CAS and not entry.isomer]
    for kind in ("name", "CAS", "inchikey"):
        times = [milliseconds(getattr(entry, kind)) for entry in entries]
        print(f"by {kind}: median {statistics.median(times):.2f} ms, most {max(times):.2f} ms")
    sizes = [Path(entry.source).stat().st_size for entry in Database.bundled()]
    print(f"{len(sizes)} files, {sum(sizes) / 1e6:.2f} MB, mean {statistics.mean(sizes):.0f} bytes")
