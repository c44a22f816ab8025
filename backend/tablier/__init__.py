"""Tablier: plans for a stock of bridges. The names in `__all__` are public: see docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tablier.python_api import InputError, figures, read, run, tables

__all__ = ["InputError", "figures", "read", "run", "tables"]
__version__ = "0.2.0"


def __getattr__(name: str) -> Any:
    """Load the solvers on first use, so that `import tablier` is instant."""
    if name not in __all__:
        raise AttributeError(f"module 'tablier' has no attribute {name!r}")
    return getattr(import_module("tablier.python_api"), name)
