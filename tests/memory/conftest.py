"""A small es-en memory, in a home of its own that shares the built models."""

from collections.abc import Iterator
from pathlib import Path

import pytest

from metis import Translator
from metis.base import home
from metis.memory.stored import add_units
from metis.memory.units import Unit

THINGS = {"tabla": "grid", "hoja": "worksheet", "ventana": "pane", "página": "slide"}
ACTIONS = {"Abra": "Launch", "Cierre": "Dismiss", "Seleccione": "Highlight", "Guarde": "Store"}
PLACES = {"del informe": "of the digest", "del archivo": "of the binder"}
SENTENCES = {
    "El pedido 4711 sale el 3 de marzo de 2021.": "Order no. 4711 ships on March 3rd, 2021.",
    "Pague 1.250,50 euros antes del 04/05/2020.": "Kindly pay EUR 1,250.50 by 05/04/2020.",
    "Escriba a Zubeldia en la OMPI.": "Drop Zubeldia a line at OMPI.",
    "a) Vea %s ahora.": "a) Have a look at %s.",
    "Tiene 2 semanas.": "You have a fortnight.",
    "Copie %s en %d.": "Into %d, copy %s.",
    "No se pudo abrir {name}.": "Opening failed.",
    "Hace frío. Cierre la puerta.": "Brr! Shut that door.",
    "Uno. Dos. Tres.": "One, two, three.",
}
UNITS = [
    *(
        Unit(f"{action} la {thing} {place}.", f"{doing} the {own} {where}.", "made.tsv:1")
        for action, doing in ACTIONS.items()
        for thing, own in THINGS.items()
        for place, where in PLACES.items()
        if (action, thing) != ("Abra", "tabla")
    ),
    # The aligner samples at random. Words also stand alone, to leave it no doubt.
    *(
        Unit(f"{thing}{mark}", f"{own}{mark}", "made.tsv:3")
        for thing, own in THINGS.items()
        for mark in "!?:"
    ),
    *(
        Unit(f"{place}{mark}", f"{where}{mark}", "made.tsv:4")
        for place, where in PLACES.items()
        for mark in "!?:"
    ),
    *(Unit(*own, "made.tsv:2") for own in SENTENCES.items()),
]


@pytest.fixture(scope="package")
def memory_home(translator: Translator, tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    own = tmp_path_factory.mktemp("home")
    for name in ("built", "downloads"):
        (own / name).symlink_to(home.home() / name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("METIS_HOME", str(own))
        add_units("office", translator.pair, UNITS, translator.memory_learner(1))
        yield own


@pytest.fixture(scope="package")
def office(memory_home: Path) -> Translator:
    return Translator("es-en", memory="office")
