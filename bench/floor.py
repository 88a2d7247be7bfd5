"""The rows that measure the distance from the floor: LAPACK, R, and our own estimates."""

import importlib.util
import json
import math
import os
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from typing import Any

import peers

TABLES = {
    "4 × 4 from R's help": [[1, 2, 1, 0], [3, 3, 6, 1], [10, 10, 14, 9], [6, 7, 12, 11]],
    "5 × 7 from R's help": [
        [1, 2, 2, 1, 1, 0, 1],
        [2, 0, 0, 2, 3, 0, 0],
        [0, 1, 1, 1, 2, 7, 3],
        [1, 1, 2, 0, 0, 0, 1],
        [0, 1, 1, 1, 1, 0, 0],
    ],
    "2 × 7 of mass 489": [[47, 50, 1, 27, 173, 3, 8], [24, 39, 0, 19, 91, 1, 6]],
    "3 × 5 of mass 700": [[1, 77, 160, 80, 82], [0, 20, 39, 20, 21], [1, 39, 81, 40, 39]],
    "3 × 7 of mass 530": [[6, 5, 0, 5, 23, 1, 1], [47, 50, 1, 27, 173, 3, 8], [24, 39, 0, 19, 91, 1, 6]],
}
# Each sets `seconds` and `answer`. Only the one call is timed, on a finished matrix, after a first that warms up.
CHOLESKY = """
from scipy.linalg.lapack import dpotrf
for _ in range(2):
    copy = matrix.copy(order="F")
    start = time.perf_counter()
    failed = dpotrf(copy, lower=1, clean=0, overwrite_a=1)[1]
    seconds, answer = time.perf_counter() - start, "indefinite" if failed else "definite"
"""
EIGENVALUES = """
start = time.perf_counter()
answer = np.linalg.eigvalsh(matrix).tolist()
seconds = time.perf_counter() - start
"""
GAUSSIAN = """
x = np.random.default_rng(1).normal(size=(2000, 10))
matrix = np.exp(-((x[:, None] - x) ** 2).sum(axis=2) / 20)
np.save(sys.argv[1], matrix)
seconds = answer = 0
"""


def lapack(script: str, *arguments: object) -> tuple[float, Any]:
    """Runs a script with OpenBLAS on two threads, left to choose its own code for the processor."""
    if importlib.util.find_spec("scipy") is None:
        raise peers.Missing("LAPACK")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS")}
    whole = f"import json, sys, time, numpy as np\n{script}\nprint(json.dumps([seconds, answer]))"
    command = [sys.executable, "-c", whole, *map(str, arguments)]
    seconds, answer = json.loads(subprocess.check_output(command, env={**environment, "OPENBLAS_NUM_THREADS": "2"}))
    return seconds, answer


def r_fisher(table: list[list[int]]) -> tuple[float, float]:
    """Times the call alone, with the least workspace that it accepts."""
    if shutil.which("Rscript") is None:
        raise peers.Missing("R")
    rows = ",".join(f"c({','.join(map(str, row))})" for row in table)
    script = f"""x <- rbind({rows}); for (room in 2 * 10^(5:8)) {{ start <- Sys.time()
        p <- tryCatch(fisher.test(x, workspace = room)$p.value, error = function(e) NULL); if (!is.null(p)) break }}
        cat(as.numeric(Sys.time() - start, units = "secs"), format(p, digits = 15))"""
    seconds, p = map(float, peers.timed(["Rscript", "-e", script])[1].split())
    return seconds, p


def halving(bins: int) -> list[list[int]]:
    return [[2 ** (bins - 1 - abs(i - j)) for j in range(bins)] for i in range(bins)]


def volumes(bench: Any) -> None:
    small = ["volume", "48,52,51,49", "50,47,53,50", "--weights", halving(4)]
    if bench.wanted(work := "T on 4 × 4 tables of mass 200"):

        def sweep() -> tuple[float, Any]:
            seconds, output = peers.timed(bench.command(*small, "--route", "sweep"))
            return seconds, json.loads(output)

        bench.compare(work, bench.ours(*small), "our sweep", sweep, 20)
    for work, r, c in [
        ("T on 4 × 4 tables of mass 10⁴", "2500,2400,2600,2500", "2450,2550,2300,2700"),
        ("T on 5 × 5 tables of mass 1,000", "200,190,210,205,195", "180,220,199,201,200"),
    ]:
        bench.alone(work, 10, "volume", r, c, "--weights", halving(r.count(",") + 1))


def fisher(bench: Any) -> None:
    def agree(ours: float, theirs: float) -> bool:
        # R merges probabilities that are close.
        return math.isclose(ours, theirs, rel_tol=1e-6)

    for name, table in TABLES.items():
        if bench.wanted(work := f"Fisher's test, {name}"):
            seconds, answer = bench.ours("fisher", table)
            ours = (seconds, float(Fraction(answer["p"])))
            bench.compare(work, ours, "R", lambda table=table: r_fisher(table), 0.5, agree, enough=0.05)


def decisions(bench: Any) -> None:
    for mass in [26, 37]:
        if bench.wanted(work := f"beside LAPACK: certify T on Σ(4,{mass})"):
            command = ["certify", "--kernel", "volume", "--bins", 4, "--mass", mass, "--weights", halving(4)]
            seconds, answer = bench.ours(*command)
            # Cholesky's method takes the same time on any definite matrix of the size.
            script = f"matrix = np.eye({answer['size']}) + 0.001{CHOLESKY}"
            work += f", size {answer['size']}, {bench.peak_mib(*command):.0f} MiB"
            bench.compare(work, (seconds, answer["verdict"]), "Cholesky", lambda script=script: lapack(script), 1 / 6)
    if not bench.wanted(work := "beside LAPACK: a Gaussian matrix of 2,000 rows from .npy"):
        return
    file, load = bench.folder / "gaussian.npy", "matrix = np.load(sys.argv[1])"
    try:
        lapack(GAUSSIAN, file)
    except peers.Missing:
        print(f"| {work} | | LAPACK is missing: `{peers.INSTALL['LAPACK']}` | | | |")
        return
    seconds, answer = bench.ours("certify", file)
    bench.compare(
        f"{work}, certify", (seconds, answer["verdict"]), "Cholesky", lambda: lapack(load + CHOLESKY, file), 1 / 12
    )

    def agree(ours: list[float], theirs: list[float]) -> bool:
        return all(abs(x - y) < 1e-12 * theirs[-1] for x, y in zip(ours, theirs, strict=True))

    seconds, answer = bench.ours("spectrum", file)
    bench.compare(
        f"{work}, spectrum",
        (seconds, answer["eigenvalues"]),
        "eigvalsh",
        lambda: lapack(load + EIGENVALUES, file),
        1 / 5,
        agree,
    )


def checking(bench: Any) -> None:
    if bench.wanted(work := "check at 1,771 rows"):
        file = bench.folder / "certificate.json"
        write = ["certify", "--kernel", "volume", "--bins", 4, "--mass", 20, "--weights", halving(4)]
        peers.timed(bench.command(*write, "--certificate", file))
        bench.alone(work, 3, "check", file)


def estimates(bench: Any) -> None:
    """A refusal under a tiny limit quotes the estimate. A step should be about a nanosecond of one core."""
    if not bench.wanted("estimates"):
        return
    ones, dense = ",".join("1" * 22), [[1 + (i * j) % 9 for j in range(22)] for i in range(22)]
    rows: list[list[Any]] = [
        ["count", "30,30,30,30", "30,30,30,30", "--route", "sweep"],
        ["count", "8,8,8,8,8,8,8,8", "8,8,8,8,8,8,8,8", "--route", "sorted"],
        ["count", "903,987,923,954,934", "999,912,976,945,869", "--route", "brion"],
        ["volume", "40,40,40", "40,40,40", "--weights", halving(3), "--route", "enumeration"],
        ["volume", "25,25,25,25", "25,25,25,25", "--weights", halving(4), "--route", "sweep"],
        ["volume", ones, ones, "--weights", dense, "--route", "permanent"],
        ["volume", "200,190,210,205,195", "180,220,199,201,200", "--weights", halving(5), "--route", "brion"],
        ["kostka", "30,24,18,12,6", ",".join("6" * 15)],
        ["fisher", TABLES["3 × 7 of mass 530"]],
        ["certify", "--kernel", "volume", "--bins", 4, "--mass", 26, "--weights", halving(4)],
    ]
    print("\n| route | estimated steps | nanoseconds on one thread | ratio |\n| --- | --- | --- | --- |")
    for row in rows:
        command = [*bench.command(*row)[:-1], "1"]
        refusal = subprocess.run([*command, "--max-steps", "1e6"], capture_output=True, text=True).stderr
        steps, taken = float(re.findall(r"about (\S+) steps", refusal)[0]), peers.timed(command)[0] * 1e9
        print(f"| {row[0]} {row[-1] if '--route' in row else ''} | {steps:.1e} | {taken:.1e} | {steps / taken:.2f} |")
