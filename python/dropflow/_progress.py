"""A bar that rewrites its line, as both a notebook and a terminal allow."""

import re
import sys

WIDTH = 20
# The program's lines of progress.
PROGRESS = re.compile(r"t = (\S+) +of (\S+), step |set-up: ")


class Bar:
    def __init__(self, shown: bool | None, cases: int) -> None:
        """If shown is None, the bar is shown where someone is watching."""
        self._shown = "ipykernel" in sys.modules or sys.stderr.isatty() if shown is None else shown
        self._cases = cases
        self._length = 0
        self.cases_done = 0

    def take(self, line: str) -> bool:
        """Show a line of the program's if it tells of progress, and return whether it does."""
        match = PROGRESS.match(line)
        if match:
            done = float(match[1]) / float(match[2]) if match[1] else 0.0
            case = min(self.cases_done, self._cases - 1)
            which = f"case {case + 1} of {self._cases}: " if self._cases > 1 else ""
            self._show((case + done) / self._cases, which + " ".join(line.split()))
        return match is not None

    def close(self, finished: bool) -> None:
        if finished:
            self._show(1.0, "done")
        if self._length > 0:
            print(file=sys.stderr, flush=True)

    def _show(self, done: float, text: str) -> None:
        if self._shown:
            line = f"{done:4.0%} |{'█' * round(WIDTH * done):{WIDTH}}| {text}"
            print("\r" + line.ljust(self._length), end="", file=sys.stderr, flush=True)
            self._length = len(line)
