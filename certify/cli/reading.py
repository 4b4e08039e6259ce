"""FILE and the flags that say how to read it, for every command that takes a matrix."""

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import fields
from typing import Annotated, Any

import typer

from certify.formats.options import Options
from certify.formats.read import Source, load

__all__ = ["Source", "reads_matrix"]

_FILE = typer.Argument(
    metavar="FILE",
    help="CSV, text, Matrix Market, JSON, .npy, .npz, .mat or .xlsx; - for standard input.",
    show_default=False,
)
_FLAGS = {  # for each field of `Options`: its flags, their value and their help
    "as_double": ("--as-double", None, "Round each decimal to the nearest double."),
    "symmetrize": ("--symmetrize", None, "Replace A by (A + Aᵀ)/2."),
    "delimiter": ("--delimiter", "SIGN", "comma, semicolon, tab, space or another sign."),
    "decimal": ("--decimal", "MARK", "point or comma. The other may group thousands."),
    "header": ("--header/--no-header", None, "Whether the first row names the columns."),
    "labels": ("--labels/--no-labels", None, "Whether the first column names the rows."),
    "skip_rows": ("--skip-rows", "N", "Ignore the first N lines."),
    "encoding": ("--encoding", "NAME", "The encoding of text, such as cp1252."),
    "variable": ("--variable", "NAME", "The matrix to take from a .mat, .npz or JSON file."),
    "sheet": ("--sheet", "NAME", "The sheet to take from a workbook."),
}


def _parameter(name: str, kind: Any, info: Any, default: Any) -> inspect.Parameter:
    annotation = Annotated[kind, info]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def _flags() -> list[inspect.Parameter]:
    parameters = []
    for field in fields(Options):
        flag, value, text = _FLAGS[field.name]
        option = typer.Option(
            flag, metavar=value, help=text, show_default=False, rich_help_panel="Reading FILE"
        )
        parameters.append(_parameter(field.name, field.type, option, field.default))
    return parameters


def reads_matrix(command: Callable[..., Any]) -> Callable[..., Any]:
    """Replace the command's first parameter, a `Source`, by FILE and the reading flags.

    The notes on what was skipped go to standard error.
    """

    @functools.wraps(command)
    def wrapper(file: str, **arguments: Any) -> Any:
        options = Options(**{name: arguments.pop(name) for name in _FLAGS})
        source = load(file, options, one_based=arguments.get("one_based", False))
        for note in source.notes:
            print(f"note: {note}", file=sys.stderr)
        return command(source, **arguments)

    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [
        _parameter("file", str, _FILE, inspect.Parameter.empty),
        *(parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own),
        *_flags(),
    ]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
