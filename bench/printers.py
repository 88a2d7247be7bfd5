"""Prints tables with R and pandas in every way that they offer, and has positrans read each one.

Usage: printers.py BINARY [FOLDER]. It fails if a table is misread, if a flag that the reader names does
not give the right table, or if fewer than nine in ten are read with no flag. FOLDER keeps the prints.
"""

import itertools
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd

Table = list[list[int]]
Labels = list[str] | list[int] | list[float]

TABLES: list[Table] = [
    [[5, 2], [7, 16]],
    [[1, 8, 2], [2, 4, 1], [12, 0, 2]],
    [[3, 1, 0, 9], [0, 11, 4, 2]],
    [[9, 1], [0, 4], [6, 6], [2, 13]],
]
LABELS: dict[str, Labels] = {
    "words": ["blue", "brown", "green", "grey"],
    "spaces": ["a bit", "a great deal", "not at all", "rather more"],
    "groups": ["Group 1", "Group 2", "Group 3", "Group 4"],
    "bounds": ["Age < 50", "Age >= 50", "Age >= 70", "Age >= 90"],
    "doses": ["5 mg", "10 mg", "20 mg", "40 mg"],
    "ranges": ["18-24", "25-34", "35-64", "65+"],
    "intervals": ["(0, 1]", "(1, 2]", "(2, 5]", "(5, 9]"],
    "from 0": [0, 1, 2, 3],
    "from 1": [1, 2, 3, 4],
    "codes": [4, 6, 9, 15],
    "years": [2019, 2020, 2021, 2022],
    "decimals": [0.5, 1.5, 2.25, 4.0],
    "missing": ["none", "some", "many", "NA"],
    "foreign": ["größer", "été", "男性", "女"],
}
HEADINGS = ["words", "spaces", "groups", "doses", "ranges", "from 0", "codes", "years", "missing", "foreign"]
PANDAS: dict[str, Callable[[pd.DataFrame], str]] = {
    "print": str,
    "justified": lambda frame: frame.to_string(justify="left"),
    "narrow": lambda frame: frame.to_string(line_width=30),
    "csv": lambda frame: frame.to_csv(),
    "tsv": lambda frame: frame.to_csv(sep="\t"),
    "semicolons": lambda frame: frame.to_csv(sep=";"),
    "markdown": lambda frame: frame.to_markdown(),
    "floats": lambda frame: str(frame.astype(float)),
}
R = {
    "matrix": "print(m)",
    "frame": "print(as.data.frame(m))",
    "left": "print(as.data.frame(m), right=FALSE)",
    "table": "print(as.table(m))",
    "named table": "print(n)",
    "ftable": "print(ftable(n))",
    "blocks": "options(width=30); print(m); options(width=80)",
    "no row names": "print(`rownames<-`(m, NULL))",
    "no column names": "print(`colnames<-`(m, NULL))",
    "write.csv": "write.csv(m)",
    "write.csv2": "write.csv2(m)",
    "write.table": "write.table(m)",
    "tabs": "write.table(m, sep='\\t', quote=FALSE, col.names=NA)",
    "dput": "dput(m)",
}


def cases() -> Iterator[tuple[str, Table, Labels, Labels, bool]]:
    """Each kind of label over each kind of heading, with the shapes and the totals in turn."""
    for k, (labels, headings) in enumerate(itertools.product(LABELS, HEADINGS)):
        table, totals = TABLES[(k + k // 10) % 4], k % 3 == 0
        name = f"{labels} by {headings}{' with totals' * totals}"
        yield name, table, LABELS[labels][: len(table)], LABELS[headings][: len(table[0])], totals


def by_pandas() -> Iterator[tuple[str, Table, str]]:
    for name, table, labels, headings, totals in cases():
        frame = pd.DataFrame(table, labels, headings)
        if totals:
            frame["All"] = frame.sum(axis=1)
            frame.loc["All"] = frame.sum()
        for named in [frame, frame.rename_axis(index="arm", columns="outcome")]:
            for way, printer in PANDAS.items():
                yield f"pandas {way}{' named' * (named is not frame)}, {name}", table, printer(named)


def by_r() -> Iterator[tuple[str, Table, str]]:
    def vector(values: Labels) -> str:
        return f"c({json.dumps(values, ensure_ascii=False)[1:-1]})"

    script, names = [], []
    for name, table, labels, headings, totals in cases():
        sides = f"list({vector(labels)}, {vector(headings)})"
        script.append(
            f"m <- matrix({vector(list(itertools.chain(*table)))}, {len(table)}, byrow=TRUE, dimnames={sides})"
        )
        script += ["m <- addmargins(m)"] if totals else []
        script.append("n <- as.table(m); names(dimnames(n)) <- c('arm', 'outcome')")
        for way, command in R.items():
            script.append(f"{command}; cat('\\f')")
            names.append((f"R {way}, {name}", table))
    ran = subprocess.run(["Rscript", "-"], input="\n".join(script), capture_output=True, text=True, check=True)
    return ((name, table, text) for (name, table), text in zip(names, ran.stdout.split("\f"), strict=False))


def is_ambiguous(name: str) -> bool:
    """Whether the very same text is also another table, written without its header or its labels.

    So it is with a name in the corner of delimited text, beside numbers in no sequence. The reader
    must then name the flag in a note.
    """
    return bool(re.match(r"pandas (csv|tsv|semicolons|markdown) named, .*codes", name))


def outcome(binary: str, file: Path, table: Table) -> str:
    """Reads the print, and says yes to each flag that the reader asks for."""
    flags: list[str] = []
    while len(flags) < 8:
        ran = subprocess.run([binary, "fisher", file, "--json", *flags], capture_output=True, text=True, check=False)
        if ran.returncode == 0 and json.loads(ran.stdout)["table"] == table:
            return "read with a flag" if flags else "read"
        if ran.returncode == 0 and not is_ambiguous(file.name):
            return "MISREAD"
        asked = re.search(r"(?:error: .*|read as data;) (--[a-z-]+) yes", ran.stderr)
        if not asked:
            break
        flags += [asked[1], "yes"]
    return "WRONG FLAG" if flags else "refused"


def main(binary: str, folder: str) -> bool:
    counts: Counter[str] = Counter()
    for name, table, text in itertools.chain(by_pandas(), by_r()):
        file = Path(folder) / name
        file.write_text(text, encoding="utf-8")
        counts[result := outcome(binary, file, table)] += 1
        if result != "read":
            print(f"{result}: {name}")
    print(dict(counts))
    return not counts["MISREAD"] and not counts["WRONG FLAG"] and counts["read"] >= 0.9 * counts.total()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(sys.argv[1], [*sys.argv[2:], scratch][0]))
