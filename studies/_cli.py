"""The `sweep` command."""

import contextlib
import json
import sys
import time
import tomllib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

import sweep
from sweep import SweepError
from sweep._errors import suggest

from ._file import load
from ._library import examples, find_kernel, library
from ._terminal import new_table, plain, print_result

NO_FEASIBLE_DESIGN, BAD_INPUT = 1, 2
_QUIET_SECONDS = 1.0

app = typer.Typer(
    help="Parametric sweeps for strength of materials.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def run(
    study: Annotated[Path, typer.Argument(help="The study file (TOML).")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, all in SI.")] = False,
) -> None:
    """Answer a study. Exits with 1 if no design is feasible, and with 2 on bad input."""
    with _progress_bar():
        result = load(study).run(lazy=False)
    if as_json:
        print(json.dumps(result.to_dict(), allow_nan=False))
    else:
        print_result(Console(), result)
    raise typer.Exit(0 if result.feasible else NO_FEASIBLE_DESIGN)


@app.command()
def kernels(
    names: Annotated[list[str] | None, typer.Argument(help="Only these kernels.")] = None,
) -> None:
    """List each kernel's inputs, outputs and units."""
    console = Console()
    for kernel in map(find_kernel, names or library()):
        description = (kernel.__doc__ or "").strip()
        console.print(plain(kernel.name, "bold"), plain(description.partition("\n")[0]))
        table = new_table()
        table.show_header = False
        for heading, fields in (("inputs", kernel.inputs), ("outputs", kernel.outputs)):
            entries = (
                f"{name}[{kernel.units[name]}]"
                + (f"={kernel.defaults[name]}" if name in kernel.defaults else "")
                for name in fields
                if not name.startswith("_")
            )
            table.add_row(f"  {heading}", plain(", ".join(entries)))
        if kernel.valid:
            table.add_row("  valid", plain(", ".join(kernel.valid)))
        console.print(table, "")


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="The example; without it, list them.")] = None,
    path: Annotated[
        Path | None, typer.Argument(help="Where to write it: NAME.toml by default, - to print.")
    ] = None,
) -> None:
    """List the shipped studies, or write one out to start from."""
    shipped = examples()
    if name is None:
        table = new_table()
        table.add_column("example", no_wrap=True)
        table.add_column("question")
        for key, text in shipped.items():
            table.add_row(key, plain(tomllib.loads(text)["title"]))
        Console().print(table, "\nWrite one out with: sweep example NAME")
        return
    name = name.removesuffix(".toml")
    if name not in shipped:
        raise SweepError(f"there is no example `{name}`; {suggest(name, shipped)}")
    if str(path) == "-":
        print(shipped[name], end="")
        return
    path = path / f"{name}.toml" if path and path.is_dir() else path or Path(f"{name}.toml")
    if path.exists() and path.read_bytes() != shipped[name].encode():
        raise SweepError(f"{path} exists and is left as it is; give another path after the name.")
    path.write_bytes(shipped[name].encode())
    print(f"Wrote {path}. Answer it with: sweep run {path}")


@contextlib.contextmanager
def _progress_bar() -> Iterator[None]:
    """A bar on standard error, once the work has gone on for a while."""
    from rich.progress import Progress

    console, started = Console(stderr=True), time.monotonic()
    bar = Progress(console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("Evaluating")

    def report(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if console.is_terminal and time.monotonic() - started > _QUIET_SECONDS:
            bar.start()

    try:
        with sweep.progress(report):
            yield
    finally:
        if bar.live.is_started:
            bar.stop()


def main() -> None:
    warnings.simplefilter("ignore", sweep.SweepWarning)  # results carry them as notices
    try:
        app(prog_name="sweep")
    except (SweepError, OSError) as error:
        print(plain(f"error: {error}").plain, file=sys.stderr)
        sys.exit(BAD_INPUT)
