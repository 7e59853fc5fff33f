"""`metis memory`: translation memories from the user's own translations."""

from pathlib import Path

import click

from metis.base.errors import MetisError
from metis.base.progress import tell
from metis.cli.options import jobs_option, offline_option, pair_option
from metis.cli.parallel_text import FILE

_files = click.argument("files", nargs=-1, required=True, type=FILE, metavar="FILE...")
_encoding = click.option("--encoding", metavar="NAME", help="Default: detect it.")


@click.group()
def memory() -> None:
    """Learn from translations that you have, for use with --memory."""


@memory.command()
@click.argument("name")
@_files
@pair_option
@click.option("--replace", is_flag=True, help="Discard what the memory holds.")
@_encoding
@jobs_option
@offline_option
def build(
    name: str,
    files: tuple[Path, ...],
    pair: str,
    replace: bool,
    encoding: str | None,
    jobs: int | None,
    offline: bool,
) -> None:
    """Make the memory NAME, or add to it.

    FILE is TMX, XLIFF, PO or a table with two columns; or a text file, followed by its
    translation line by line.
    """
    from metis.memory.importing import Importer, describe
    from metis.memory.stored import add_units, check_pair
    from metis.memory.units import UNITS_FILE, memory_folder, read_header
    from metis.translator import Translator

    folder = memory_folder(name)
    translator = Translator(pair, offline=offline)
    if (folder / UNITS_FILE).exists() and not replace:
        check_pair(name, read_header(folder), translator.pair)
    languages = translator.pair.source, translator.pair.target
    importer = Importer(languages, (translator.is_source_word, translator.is_target_word), encoding)
    units = importer.read(files)
    learner = translator.memory_learner(jobs)
    before, after = add_units(name, translator.pair, units, learner, replace=replace)
    if importer.skipped:
        tell(f"Skipped {importer.skipped.total():,}: {describe(importer.skipped)}.")
    tell(
        f'Read {len(units):,} units, {after - before:,} of them new. The memory "{name}" has '
        f"{after:,}. Use it with --memory {name}."
    )


@memory.command()
@click.argument("name")
@_files
@click.option("--pair", metavar="PAIR", help="Default: the memory's own.")
@_encoding
@jobs_option
@offline_option
@click.pass_context
def add(context: click.Context, /, name: str, pair: str | None, **options: object) -> None:
    """Add to the memory NAME. A new translation of a stored sentence overrules the old."""
    from metis.memory.units import find_memory, read_header

    own = read_header(find_memory(name)).pair
    context.invoke(build, name=name, pair=pair or own, **options)


@memory.command()
@click.argument("name")
@click.option("--pair", metavar="PAIR", help="Default: the memory's own.")
@jobs_option
@offline_option
def relearn(name: str, pair: str | None, jobs: int | None, offline: bool) -> None:
    """Make the tables of NAME again, after a change to its pair's tagger or dictionaries."""
    from metis.memory.stored import add_units
    from metis.memory.units import find_memory, read_header
    from metis.translator import Translator

    own = read_header(find_memory(name)).pair
    translator = Translator(pair or own, offline=offline)
    add_units(name, translator.pair, [], translator.memory_learner(jobs))


@memory.command()
@click.argument("name")
@click.option("-o", "--output", type=FILE, help="Write here, not to standard output.")
def export(name: str, output: Path | None) -> None:
    """Write the memory NAME as TMX."""
    import sys
    from contextlib import nullcontext

    from metis.base.textfiles import atomic_output
    from metis.memory.exchange import write_tmx
    from metis.memory.units import find_memory, read_header, read_units

    folder = find_memory(name)
    if output and folder.resolve() in output.resolve().parents:
        raise MetisError(f"{output} is inside the memory; choose another place")
    header, units = read_header(folder), read_units(folder)
    with atomic_output(output) if output else nullcontext(sys.stdout) as file:
        write_tmx(file, header, units)


@memory.command("list")
def list_memories() -> None:
    """Each memory's name, pair and number of units."""
    from metis.memory.units import find_memory, memory_names, read_header

    for name in memory_names():
        try:
            header = read_header(find_memory(name))
            click.echo(f"{name}\t{header.pair}\t{header.units}")
        except MetisError as error:
            tell(str(error))


@memory.command()
@click.argument("name")
@click.confirmation_option(prompt="Delete the memory and all its units?")
def remove(name: str) -> None:
    """Delete the memory NAME."""
    from metis.memory.stored import remove_memory

    remove_memory(name)


@memory.command()
@click.argument("folder", type=FILE)
@pair_option
@offline_option
def sample(folder: Path, pair: str, offline: bool) -> None:
    """Write train, tune and test sets from LibreOffice's manuals into FOLDER."""
    from metis.memory.samples import write_sample

    source, _, target = pair.partition("-")
    for name, size in write_sample(source, target, folder, offline).items():
        tell(f"{folder / name}: {size:,} paragraphs")
