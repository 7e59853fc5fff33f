"""The target languages: those that come with Metis, and those that other packages add."""

from functools import cache
from pkgutil import resolve_name
from typing import Any, NamedTuple

from metis.base.errors import MetisError

ENTRY_POINTS = "metis.targets"


class Target(NamedTuple):
    """Its parts are named, not imported, so that a pair loads only its own language."""

    generator: str
    """`module:Class`, a `metis.generation.target.Generator` made from `TargetModels`."""
    models: str
    """A module that is a `lm_build.languages.ModelRecipe`."""


_SHIPPED = {
    "en": Target("metis.generation.english.generator:EnglishGenerator", "lm_build.english"),
    "eu": Target("metis.generation.basque.generator:BasqueGenerator", "lm_build.basque.recipe"),
}


@cache
def target_part(language: str, part: str) -> Any:
    """Imports one of the fields of the language's `Target`."""
    try:
        return resolve_name(getattr(_SHIPPED.get(language) or _installed(language), part))
    except (ImportError, AttributeError) as error:
        raise MetisError(f'the target language "{language}" cannot be loaded: {error}') from error


def _installed(language: str) -> Any:
    from importlib.metadata import entry_points

    points = entry_points(group=ENTRY_POINTS)
    if language not in points.names:
        known = ", ".join(sorted({*_SHIPPED, *points.names}))
        raise MetisError(f'there are no language models for "{language}"; the choices are: {known}')
    return points[language].load()
