"""FILE and the flags that say how to read it, for every command that takes a matrix."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from certify.formats.read import Source, read

__all__ = ["Source", "reads_matrix"]


def _load(file: Annotated[str, typer.Argument(metavar="FILE")]) -> Source:
    return Source(read(file), file)


def reads_matrix(command: Callable[..., Any]) -> Callable[..., Any]:
    """Replace the command's first parameter, a `Source`, by FILE and the reading flags."""
    file, *flags = inspect.signature(_load).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (file, *own, *flags)]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> Any:
        source = _load(**{p.name: arguments.pop(p.name) for p in (file, *flags)})
        return command(source, **arguments)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper
