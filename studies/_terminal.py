"""Results as tables in a terminal."""

from rich import box
from rich.console import Console
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from ._display import is_us_customary, shown
from ._result import Result

MAX_PRINTED_ROWS = 10_000
_MOST_ROWS_AS_COLUMNS = 6


def plain(text: str, style: str = "") -> Text:
    """Users' text, never read as markup or as the terminal's control codes."""
    return Text("".join(c if c.isprintable() or c == "\n" else " " for c in text), style)


def new_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def print_whole(console: Console, table: Table) -> None:
    """A table wider than the terminal keeps its width: a cut number is a wrong number."""
    width = Measurement.get(console, console.options.update_width(10**6), table).maximum
    table.width = width if width > console.width else None
    console.print(table, crop=False)


def print_result(console: Console, result: Result) -> None:
    study = result.study
    console.print(plain(study.title, "bold"))
    console.print(plain(f"{study.designs:,} designs, {result.evaluated:,} evaluated\n", "dim"))
    if result.feasible:
        print_whole(console, _table(result))
    else:
        console.print("No design is feasible. Widen the ranges, or relax a constraint.")
    for notice in result.notices:
        console.print(plain(f"\nNote: {notice}", "yellow"))


def _table(result: Result) -> Table:
    us, table = is_us_customary(result.study), new_table()
    columns = [
        column
        for column in result.columns()
        if not column.constant and not (column.name == "feasible" and column.values.all())
    ]
    cells = {column.name: shown(column, us) for column in columns}
    if result.row_count <= _MOST_ROWS_AS_COLUMNS:  # few designs read best side by side
        table.show_header = False
        table.add_column(style="bold")
        table.add_column(style="dim")
        for _ in range(result.row_count):
            table.add_column(justify="right")
        for name, (unit, values) in cells.items():
            table.add_row(*map(plain, (name, unit, *values)))
        return table
    for name, (unit, _) in cells.items():
        table.add_column(plain(f"{name}\n{unit}"), justify="right")
    for row in zip(*(values for _, values in cells.values()), strict=True):
        table.add_row(*map(plain, row))
    return table
