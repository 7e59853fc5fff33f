"""`metis pair`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from metis.base.progress import tell
from metis.cli.options import offline_option

if TYPE_CHECKING:
    from metis.coverage import Coverage

_ORIGINS = {
    "lexicon": "in the lexicon",
    "dictionaries": "in the dictionaries",
    "rules": "worded by shared rules",
    "names": "copied as names",
    "guessed": "guessed from their spelling",
    "missing": "missing",
}


@click.group()
def pair() -> None:
    """Make, check and extend language pairs."""


@pair.command()
@click.argument("name")
@click.option(
    "--tagger",
    required=True,
    metavar="KIND:WHAT",
    help="lttoolbox:FILE, spacy:NAME or PATH, lexicon:FILE, hanta:MODEL or conllu:COMMAND.",
)
@click.option(
    "--dictionary",
    "dictionaries",
    required=True,
    multiple=True,
    type=click.Path(path_type=Path),
    help="A bilingual dictionary, in either direction. Repeat it for each file.",
)
@click.option(
    "--pivot",
    "pivots",
    nargs=2,
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FILE FILE",
    help="Two dictionaries that lead to English through a third language.",
)
@click.option("--adjectives-after/--adjectives-before", default=None, help="Of their noun.")
@click.option("--dropped-subjects/--no-dropped-subjects", default=None, help="As in Italian.")
@click.option("--verb-final/--no-verb-final", default=None, help="Verbs close their clause.")
@click.option("--postpositions/--prepositions", default=None, help="After the noun, or before.")
@click.option(
    "--folder", type=click.Path(path_type=Path), help="Write it here, not under Metis's home."
)
@offline_option
def new(
    name: str,
    tagger: str,
    dictionaries: tuple[Path, ...],
    pivots: tuple[tuple[Path, Path], ...],
    folder: Path | None,
    offline: bool,
    **traits: bool | None,
) -> None:
    """Make and build a pair, such as it-en, from a tagger and a dictionary. Prints its folder."""
    from metis.building.new_pair import create_pair

    given = {trait: value for trait, value in traits.items() if value is not None}
    made = create_pair(
        name, tagger, dictionaries, given, pivots=pivots, folder=folder, offline=offline
    )
    click.echo(made)
    tell(f"{name} is ready: metis translate --pair {folder or name}")


@pair.command()
@click.argument("name")
def extend(name: str) -> None:
    """Make a folder for your own entries and rules for a shipped pair, and print it."""
    from metis.building.new_pair import create_extension

    click.echo(create_extension(name))


@pair.command()
@click.argument("name")
@click.option("--yes", is_flag=True, help="Do not ask.")
def trust(name: str, yes: bool) -> None:
    """Allow the command that a pair's folder names as its tagger."""
    from metis.base.errors import MetisError
    from metis.base.pairs import open_pair
    from metis.taggers import trust as trusted

    opened = open_pair(name)
    if opened.setting("tagger.kind", str) != "conllu":
        raise MetisError(f"{opened.name} runs no command, so there is nothing to allow")
    tell(f"{opened.name} runs, in {opened.folders[0]}:\n  {trusted.shown_command(opened)}")
    if not yes:
        click.confirm("It can do all that you can. Allow it?", abort=True, err=True)
    trusted.trust(opened)


@pair.command()
@click.argument("name")
@click.argument("textfile", required=False)
@click.option(
    "--top", default=50, type=click.IntRange(0), metavar="N", help="Missing words to list: 50."
)
@offline_option
def check(name: str, textfile: str | None, top: int, offline: bool) -> None:
    """Validate a pair. With a text, print its coverage and its missing words as lexicon rows."""
    from metis.base.textfiles import read_lines
    from metis.building.pair_keys import warnings_about
    from metis.coverage import measure_coverage
    from metis.translator import Translator

    translator = Translator(name, offline=offline)
    translator.pair.setting("source", str)
    translator.translate("Metis 1.")  # a tagger may fail only when it is used
    for warning in warnings_about(translator.pair, translator.weights):
        tell(f"Warning: {warning}")
    tell(f"{translator.pair.name} is valid.")
    if textfile:
        stages = (found for line in read_lines(textfile) for found in translator.analyse(line))
        _print_coverage(measure_coverage(stages), top)


def _print_coverage(coverage: "Coverage", top: int) -> None:
    """All of it is a lexicon file. Notes are comments, and a row counts once it is filled in."""
    words, total = coverage.words, coverage.words.total()
    if not total:
        click.echo("# The text has no words.")
        return
    covered = total - words["missing"] - words["guessed"]
    click.echo(f"# Coverage: {covered / total:.1%} of {total:,} words")
    for origin, description in _ORIGINS.items():
        click.echo(f"# {words[origin] / total:6.1%} {description}")
    click.echo(f"# {coverage.unanalysed / total:6.1%} unknown to the analyser")
    click.echo("source\tpos\ttranslations\tclasses\tcount\tseen as\tguess")
    for (lemma, pos), gap in coverage.commonest_gaps(top):
        forms = " ".join(form for form, _ in gap.forms.most_common(3))
        cells = (lemma, pos, "", "", str(gap.count), forms, gap.guess)
        # A spreadsheet would take these for formulas.
        click.echo("\t".join(cell.lstrip("=+-@") for cell in cells))
