"""`metis sources`: where the data comes from."""

import click


@click.command()
def sources() -> None:
    """List each third-party resource with its version, licence and credit."""
    from metis.resources import all_recipes
    from metis.resources.fetching import local_copy, megabytes, version_of

    for recipe in all_recipes().values():
        archive = local_copy(recipe)
        version = version_of(archive) if archive else recipe.version
        registry = "PyPI" if recipe.kind == "pypi" else "Debian"
        click.echo(f"{recipe.package} {version} ({registry}, {megabytes(recipe.size)})")
        click.echo(f"  Use:     {recipe.purpose}")
        click.echo(f"  Licence: {recipe.licence}")
        click.echo(f"  Credit:  {recipe.credit}")
        click.echo(f"  Archive: {archive or 'not downloaded'}\n")
    click.echo(f"babel {_installed_version('babel')} (PyPI, installed with Metis)")
    click.echo("  Use:     Names of countries, languages, cities, months and days")
    click.echo("  Licence: Unicode License (data); BSD-3-Clause (Babel)")
    click.echo("  Credit:  The Unicode Consortium's Common Locale Data Repository (CLDR)")


def _installed_version(package: str) -> str:
    from importlib.metadata import version

    return version(package)
