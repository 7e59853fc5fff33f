"""Machine translation from a tagger, a dictionary and plain target-language text."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from metis.base.errors import MetisError
    from metis.translator import Candidate, Translator

__version__ = "0.1.0"
__all__ = ["Candidate", "MetisError", "Translator"]


def __getattr__(name: str) -> Any:
    """Loads the stages only when they are asked for, so that `metis --help` is quick."""
    if name not in __all__:
        raise AttributeError(f"module 'metis' has no attribute {name!r}")
    module = "metis.base.errors" if name == "MetisError" else "metis.translator"
    return getattr(import_module(module), name)
