import pytest

from metis.segmentation.sentences import MAX_TOKENS, Sentence, Style, split_sentences
from metis.segmentation.tokens import Tokenizer


def sentences(line: str) -> list[Sentence]:
    return list(split_sentences(Tokenizer(["sr", "etc"]).tokenize(line)))


@pytest.mark.parametrize(
    "marked",
    [
        "Llueve.| ¿Vienes?| ¡No!",
        "Dijo «basta.»| Luego salió.",
        "¿Vienes? preguntó.",
        "El Sr. Ruiz y J. R. Paz pagan 3.5 euros.",
        "Vive en EE.UU.| El perro no.",
        "El presidente de EE.UU. Abraham Lincoln habló.",
        "Pan, leche, etc.| Luego salió.",
        "Pan, leche, etc. y agua.",
        "una celda|\totra celda",
        "dos  espacios",
    ],
)
def test_where_sentences_end(marked: str) -> None:
    line = marked.replace("|", "")
    found = [line[s.tokens[0].start : s.tokens[-1].end] for s in sentences(line)]
    assert found == [part.strip() for part in marked.split("|")]


@pytest.mark.parametrize(
    ("line", "style"),
    [
        ("La casa de Ana", Style.PLAIN),
        ("Carmen Ruiz Soto", Style.PLAIN),
        ("Historia De La Ciudad", Style.TITLE),
        ("EL iPhone PESA 2 kg", Style.UPPER),
        ("A", Style.PLAIN),
    ],
)
def test_style(line: str, style: Style) -> None:
    assert sentences(line)[0].style is style


def test_capitals_that_may_be_due_to_their_place() -> None:
    assert sentences("Dijo Ana: «Ven, Luis»")[0].openings == {0, 4}


def test_a_very_long_sentence_is_cut_after_pauses() -> None:
    pieces = sentences("el gato negro come pan, " * 100)
    assert sum(len(piece.tokens) for piece in pieces) == 600
    assert all(len(piece.tokens) <= MAX_TOKENS and piece.tokens[-1].text == "," for piece in pieces)
    assert [piece.begins for piece in pieces] == [True] + [False] * (len(pieces) - 1)
    assert [piece.ends for piece in pieces] == [False] * (len(pieces) - 1) + [True]
