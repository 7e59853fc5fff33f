"""A sentence that the memory has whole, in the forms that the rest of Metis expects of one."""

from collections.abc import Iterable, Mapping, Sequence

from metis.analysis.readings import Reading, Word
from metis.generation.target import Generator, TargetWord
from metis.generation.text import Written
from metis.lookup.meanings import Meaning
from metis.lookup.senses import GLOSSARY
from metis.memory.learned_words import MEMORY, Leaf, Learned
from metis.memory.templates import Recollection
from metis.segmentation.sentences import Sentence, Style
from metis.segmentation.tokens import Kind, Token

_STEM_LETTERS = 4


class Recalled(Sentence):
    """It may be a whole paragraph."""

    recollection: Recollection
    target: Sequence[Token]

    def words(self) -> list[Word]:
        return [
            Word(number, ((Reading(token.text, token.text, "X"), 0.0),))
            for number, token in enumerate(self.tokens)
        ]

    def written(self) -> list[Written]:
        text, reached, written = self.recollection.text, 0, []
        for number, token in enumerate(self.target):
            written.append(
                Written(text[reached : token.start], text[token.start : token.end], number)
            )
            reached = token.end
        return written

    def leaves(self, translations: Mapping[int, set[str]]) -> list[Leaf]:
        """One for each target token. It goes with the nearest free source token that is spelled
        alike or has it among its `translations`, or else beside the token before it."""
        sources: dict[str, list[int]] = {}
        for at, token in enumerate(self.tokens):
            for key in {stem(token.text), *translations.get(at, ())}:
                sources.setdefault(key, []).append(at)
        leaves: list[Leaf] = []
        taken: set[int] = set()
        at, ratio = 0, len(self.tokens) / len(self.target)
        for number, token in enumerate(self.target):
            places = sources.get(stem(token.text), ())
            ranked = [(own in taken, abs(own - number * ratio), own) for own in places]
            at = min(ranked)[2] if ranked else at
            taken.update([at] if ranked else ())
            choice = Learned((TargetWord(token.text, token.text, "X"),), "", None, MEMORY, [])
            choice.engine = "exact" if self.recollection.is_exact else "templates"
            choice.phrase_span = 0, len(self.tokens)
            leaves.append((choice, at, at + 1, bool(ranked)))
        return leaves


def recalled(tokens: Sequence[Token], found: Recollection, target: Sequence[Token]) -> Recalled:
    sentence = Recalled(tokens, Style.PLAIN, frozenset())
    sentence.recollection, sentence.target = found, target
    return sentence


def stem(word: str) -> str:
    return word[:_STEM_LETTERS].lower() if word.isalpha() else word


def holds_terms(meanings: Iterable[Meaning], target: Sequence[Token], generator: Generator) -> bool:
    """Whether the translation has each glossary term, in some form, as often as the source."""
    spellings: list[set[str]] = []
    for token in target:
        word = generator.read(token.text.lower())[0] if token.kind is Kind.WORD else None
        spellings.append({token.text.lower(), *([word.form, word.lemma] if word else ())})
    text = "".join(token.gap + token.text for token in target)
    wanted = [m.options for m in meanings if GLOSSARY in m.facts and m.options[0].target]
    for options in set(wanted):
        count = 0
        for option in options:
            if not option.target.islower() or not option.target.replace(" ", "").isalpha():
                count += text.count(option.target)  # its capitals and marks count too
                continue
            words = option.target.split()
            count += sum(
                all(word in own for word, own in zip(words, spellings[at:], strict=False))
                for at in range(len(spellings) - len(words) + 1)
            )
        if count < wanted.count(options):
            return False
    return True
