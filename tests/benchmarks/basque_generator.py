"""How many nouns and auxiliaries of UD Basque-BDT the generator makes from lemma and features.

    python tests/benchmarks/basque_generator.py ../shared/data/treebanks/*/eu_bdt-ud-dev.conllu

The treebank does not record a finite verb's tense or subordinating suffix, nor the number of many
nouns. A word counts if it is among the forms for the values that its features leave open.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from lm_build.default import build_default_model
from metis.generation.basque.auxiliaries import Agreement, auxiliary, synthetic
from metis.generation.basque.generator import BasqueGenerator
from metis.generation.basque.suffixes import SUBORDINATORS, attach
from metis.generation.models import TargetModels

CASES = {
    **{"Abs": "", "Erg": "-k", "Dat": "-ri", "Gen": "-ren", "Loc": "-ko", "Ine": "-n"},
    **{"All": "-ra", "Abl": "-tik", "Ins": "-z", "Com": "-rekin", "Ben": "-rentzat"},
    **{"Cau": "-gatik", "Par": "-rik", "Ess": "-tzat", "Lat": "-rantz"},
}
TENSES = {
    "Ind": ("present", "past"),
    "Cnd": ("conditional", "hypothetical"),
    "Pot": ("potential", "past_potential", "hypothetical_potential"),
    "Sub": ("subjunctive", "past_subjunctive"),
    "Imp": ("imperative",),
}
ASPECTS = {"Imp": ("-ten",), "Prosp": ("-go",)}


def endings(features: dict[str, str]) -> Iterator[tuple[str, ...]]:
    if "Case" not in features:
        yield ()
        return
    articles = {"Sing": ["-a"], "Plur": ["-ak"]}.get(features.get("Number", ""), ["", "-a", "-ak"])
    for article in [""] if features.get("Definite") == "Ind" else articles:
        yield tuple(filter(None, (article, CASES.get(features["Case"]))))


def auxiliaries(lemma: str, features: dict[str, str]) -> Iterator[str]:
    if "Mood" not in features:
        aspect = ASPECTS.get(features.get("Aspect", ""), ())
        for ending in endings(features):
            yield attach(lemma, "VERB", (*(("-te",) if ending else aspect), *ending))
        return
    agreement = Agreement(
        *(
            features.get(f"Person[{role}]", "") + features.get(f"Number[{role}]", "")
            for role in ("abs", "dat", "erg")
        )
    )
    if not agreement.absolutive:
        return
    for tense, ending in product(TENSES[features["Mood"]], endings(features)):
        verb = synthetic(lemma, tense == "past", agreement) if features["Mood"] == "Ind" else None
        verb = verb or auxiliary(tense, agreement)
        if ending:
            yield attach(verb, "AUX", ("-en", *ending))
        else:
            yield from (verb, "ba" + verb, *(attach(verb, "AUX", [s]) for s in SUBORDINATORS))


def main(treebank: Path) -> None:
    generator = BasqueGenerator(TargetModels(build_default_model("eu", jobs=1, offline=False)))
    right, total, offered = Counter[str](), Counter[str](), Counter[str]()
    for line in treebank.read_text(encoding="utf-8").splitlines():
        if len(cells := line.split("\t")) != 10 or cells[3] not in ("NOUN", "AUX"):
            continue
        _, form, lemma, pos, _, written, *_ = cells
        features = dict(pair.split("=") for pair in written.split("|") if "=" in pair)
        kinds = [pos]
        if pos == "AUX":
            forms = set(auxiliaries(lemma, features))
        else:
            forms = {generator.inflected(lemma, pos, e) if e else lemma for e in endings(features)}
            if "Case" in features and len(list(endings(features))) == 1:
                kinds.append("NOUN with case and number given")
        for kind in kinds:
            total[kind] += 1
            offered[kind] += len(forms)
            right[kind] += form.lower() in {own.lower() for own in forms}
    for kind, count in total.items():
        share, each = right[kind] / count, offered[kind] / count
        print(f"{kind}: {right[kind]} of {count}, {share:.1%}; {each:.1f} forms a word")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
