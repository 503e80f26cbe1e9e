"""`capssim example`."""

import click

from ..inputs.examples import bundled_configs, example_text, example_title
from . import options
from .terminal import say, say_json


@click.command("example", short_help="Print a bundled config to start from.")
@click.argument("name", required=False)
@options.as_json
def command(name: str | None, as_json: bool) -> None:
    """Print the bundled config NAME, or with no NAME list them all.

    \b
    Example:
      capssim example
      capssim example heat_d2_p3 > mine.yaml
    """
    if name is not None:
        text = example_text(name)
        if as_json:
            say_json({"name": name, "config": text})
        else:
            say(text.splitlines())
        return
    titles = {name: example_title(path) for name, path in bundled_configs().items()}
    if as_json:
        say_json([{"name": name, "title": title} for name, title in titles.items()])
    else:
        say(f"{name:{max(map(len, titles))}}  {title}" for name, title in titles.items())
