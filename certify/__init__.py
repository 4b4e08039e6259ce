"""Certified maximum volume and cross approximation.

The names in `__all__`, with `certify.language` and `certify.strategies`, are the public interface.
Each is imported when it is first used, so that `import certify` loads no heavy library.
"""

import importlib
from typing import TYPE_CHECKING, Any

from certify.errors import BudgetExceeded, InputError
from certify.version import __version__

_HOMES = {
    "api.audit": ("audit",),
    "api.check": ("check_certificate",),
    "api.conjecture": ("conjecture",),
    "api.cross": ("cross_approximation",),
    "api.family": ("family", "list_families"),
    "api.function": ("function_cross",),
    "api.hunt": ("hunt",),
    "api.inspect": ("inspect_matrix",),
    "api.maxvol": ("max_volume", "select_columns"),
    "api.read": ("read_matrix",),
    "api.replay": ("replay",),
    "api.report": ("read_report",),
    "api.singular_values": ("singular_values",),
    "api.suite": ("list_claims", "run_suite"),
    "api.validate": ("validate",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"certify.{home}"), name)
    raise AttributeError(f"module 'certify' has no attribute {name!r}")
