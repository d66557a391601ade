"""Put the tables that a benchmark prints into docs/benchmarks.md, in place of the old ones.

    python benchmarks/flash_speed.py | python benchmarks/refresh.py

A table is known by its row of headings.
"""

import re
import sys
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
TABLE = re.compile(r"^(\|.*\n)(?:\|.*\n)+", re.MULTILINE)


def cell(value):
    """A value as text; a float has two significant figures."""
    return f"{float(f'{value:.2g}'):,g}" if isinstance(value, float) else str(value)


def print_table(headings, rows):
    """Print a Markdown table."""
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |")


def main():
    output = sys.stdin.read()
    print(output, end="")
    tables = {table[1]: table[0] for table in TABLE.finditer(output)}
    page = TABLE.sub(lambda old: tables.pop(old[1], old[0]), PAGE.read_text(encoding="utf-8"))
    PAGE.write_text(page, encoding="utf-8")
    return f"The page has no table headed {''.join(tables)}" if tables else 0


if __name__ == "__main__":
    sys.exit(main())
