"""Usage: summary.py FOLDER. Sums up the results that tap.py has kept there."""

import sys
from collections import Counter
from pathlib import Path

rows = [line.split("\t") for file in sorted(Path(sys.argv[1]).iterdir())
        for line in file.read_text(encoding="utf-8").splitlines()]
skips = Counter((backend, reason) for outcome, backend, _, reason in rows if outcome == "skipped")
for (backend, reason), count in sorted(skips.items()):
    print(f"Skipped on {backend}, {count}: {reason}")
for outcome, backend, name, _ in rows:
    if outcome == "failed":
        print(f"FAILED on {backend}: {name}")
totals = Counter(row[0] for row in rows)
print(f"{totals['passed']} passed, {totals['failed']} failed, {totals['skipped']} skipped")
sys.exit(1 if totals["failed"] or not rows else 0)
