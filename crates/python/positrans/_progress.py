"""The view of a long call on standard error."""

import sys
import time

PATIENCE = 1.0


class Progress:
    """One line, rewritten in place on a terminal or in a notebook. A log gets a line every ten seconds."""

    def __init__(self) -> None:
        self.started, self.due, self.width = time.monotonic(), PATIENCE, 0

    def show(self, reading: str) -> None:
        elapsed = time.monotonic() - self.started
        if elapsed < self.due or not reading or sys.stderr is None:
            return
        line = f"{int(elapsed)} s: {reading}"
        if "ipykernel" in sys.modules or sys.stderr.isatty():
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
            self.due, self.width = elapsed + 0.25, max(self.width, len(line))
        else:
            print(line, file=sys.stderr, flush=True)
            self.due = elapsed + 10

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
