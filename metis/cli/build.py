"""`metis build`."""

import click

from metis.base.progress import tell
from metis.cli.options import jobs_option, offline_option, pair_option


@click.command()
@pair_option
@offline_option
@jobs_option
def build(pair: str, offline: bool, jobs: int | None) -> None:
    """Download and build a pair's models now, and rebuild any that are damaged."""
    from metis.base.pairs import open_pair
    from metis.building.pair_models import ensure_models

    opened = open_pair(pair)
    ensure_models(opened, offline=offline, jobs=jobs, repair=True)
    tell(f"{opened.name} is ready.")
