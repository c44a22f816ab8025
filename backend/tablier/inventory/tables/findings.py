"""What a reader has to say about a file, beside the data."""

from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from tablier.errors import Code, InputError, Problem, quoted
from tablier.i18n import _
from tablier.inventory.model import SKIPPED_SCHEMA

MAX_PROBLEMS = 1000


@dataclass
class Findings:
    file: str
    problems: list[Problem] = field(default_factory=list)
    problem_count: int = 0  # also counts those beyond MAX_PROBLEMS, which are not listed
    columns: dict[str, str] = field(default_factory=dict)  # the role of each header that was read
    rows_read: int = 0
    off_the_scale: int = 0  # rows that were rejected for their rating
    rejected: dict[int, str] = field(default_factory=dict)  # why, by line
    lost: dict[int, str | None] = field(default_factory=dict)  # the ids of the rejected rows that are bridges

    def note(self, message: str, line: int | None = None, code: Code = "remark") -> None:
        self.problem_count += 1
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(message, file=self.file, line=line or None, code=code))

    def reject_line(self, message: str, line: int, bridge: str | None) -> None:
        self.rejected[line] = message
        self.lost[line] = bridge
        self.note(message, line, "row_skipped")

    def nothing_read(self) -> InputError:
        message = _("No bridge could be read. Check that there are rows under the header, and correct them.")
        return InputError(Problem(message, file=self.file), *self.problems[:5])

    def warn(self, rows: pl.DataFrame, faulty: pl.Expr, column: str, say: Callable[[str], str]) -> None:
        """Note each faulty row, quoting its value in `column`."""
        found = _faulty(rows, faulty, column)
        listed = found.head(MAX_PROBLEMS - len(self.problems))
        for line, value in listed.select("line", "value").iter_rows():
            self.note(say(quoted(value or "")), line)
        self.problem_count += found.height - listed.height

    def reject(
        self, rows: pl.DataFrame, faulty: pl.Expr, column: str, say: Callable[[str], str]
    ) -> pl.DataFrame:
        """Like `warn`, and returns the rows that remain."""
        found = _faulty(rows, faulty, column)
        messages = {value: say(quoted(value or "")) for value in found["value"].unique()}
        for line, value, bridge in found.iter_rows():
            self.reject_line(messages[value], line, None if column == "id" else bridge)
        return rows.filter(~faulty.fill_null(False)) if messages else rows

    def pass_over(
        self, rows: pl.DataFrame, faulty: pl.Expr, column: str, say: Callable[[str], str]
    ) -> pl.DataFrame:
        """Like `reject`, for rows that are no bridges."""
        lost = dict(self.lost)
        rows = self.reject(rows, faulty, column, say)
        self.lost = lost
        return rows

    def skipped(self) -> pl.DataFrame:
        rows = [(bridge, self.file, line) for line, bridge in sorted(self.lost.items())]
        return pl.DataFrame(rows, SKIPPED_SCHEMA, orient="row")


def _faulty(rows: pl.DataFrame, faulty: pl.Expr, column: str) -> pl.DataFrame:
    bridge = pl.col("id") if "id" in rows.columns else pl.lit(None, pl.String)
    return rows.lazy().filter(faulty).select("line", value=column, bridge=bridge).collect()
