"""`metis pairs`."""

import click


@click.command()
def pairs() -> None:
    """List the language pairs, and whether each is built."""
    from metis.base.errors import MetisError
    from metis.base.pairs import open_pair, pair_names
    from metis.building.pair_models import is_built

    for name in pair_names():
        try:
            pair = open_pair(name)
            state = "ready" if is_built(pair) else "not built yet"
            click.echo(f"{name}\t{pair.setting('description', str, '')}\t{state}")
        except MetisError as error:
            click.echo(f"{name}\t\tunusable: {error}")
