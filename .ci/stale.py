"""After `make reports`: fail if what git tracks under reports/ is not what the build made.

Numbers may differ in their last digits from one processor to another, so they are not compared
as bytes. Nor are the PNGs, which follow from the CSVs.
"""

import csv
import subprocess
import sys
from pathlib import Path


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], encoding="utf-8")


def same_table(old: str, new: str) -> bool:
    before, after = (list(csv.reader(text.splitlines())) for text in (old, new))
    if [len(row) for row in before] != [len(row) for row in after]:
        return False
    for rows in zip(before, after, strict=True):
        for a, b in zip(*rows, strict=True):
            try:
                if a != b and not abs(float(a) - float(b)) <= 1e-9 + 1e-6 * abs(float(a)):
                    return False
            except ValueError:
                return False
    return True


def main() -> int:
    stale = git("ls-files", "--others", "--exclude-standard", "reports").splitlines()
    for name in git("diff", "--name-only", "HEAD", "--diff-filter=MD", "reports").splitlines():
        path = Path(name)
        if not path.exists() or path.suffix == ".md":
            stale.append(name)
        elif path.suffix == ".csv":
            old, new = git("show", f"HEAD:{name}"), path.read_text(encoding="utf-8")
            stale += [] if same_table(old, new) else [name]
    for name in stale:
        print(f"{name} is stale: run `make reports` and commit the result", file=sys.stderr)
    return bool(stale)


if __name__ == "__main__":
    sys.exit(main())
