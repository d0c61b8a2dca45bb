"""The files that commands take and write."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import click

from sitlsp import bundled
from sitlsp.cli.terminal import tell
from sitlsp.files.formats import read_instance
from sitlsp.files.own_plans import read_unedited_plan
from sitlsp.model.advice import all_warnings
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.questions import OTHERS, Answers, read_answers


def _note_others(context: click.Context, option: click.Parameter, word: str | None) -> None:
    _note_answers(context, option, [f"{OTHERS}={word}"] if word else [])


def _note_answers(context: click.Context, _: click.Parameter, texts: Iterable[str]) -> None:
    for text in texts:
        if not read_answers(text):
            raise click.BadParameter(f"{text!r} is not KEY=WORD, as a question gives it")
        context.meta.setdefault(__name__, {}).update(read_answers(text))


answer_option = click.option(
    "--answer",
    metavar="KEY=WORD",
    multiple=True,
    expose_value=False,
    callback=_note_answers,
    help="Answer a question about a file, as its message says. May be repeated.",
)
_file_option = partial(click.option, metavar="FILE", multiple=True)
_with_option = _file_option(
    "--with", "files", help="Change what this file speaks of, such as some weeks' demand."
)
_replace_option = _file_option("--replace", help="Swap the whole tables in this file.")
_others_option = click.option(
    "--others",
    type=click.Choice(["keep", "zero"]),
    expose_value=False,
    callback=_note_others,
    help="What becomes of the orders, demand or products that a file leaves out.",
)


def update_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command `files` and `replace`, for `read_update` with `given_answers()`."""
    return _with_option(_replace_option(_others_option(command)))


def given_answers() -> Answers:
    """Those of `--answer` and `--others`."""
    context = click.get_current_context(silent=True)
    return context.meta.get(__name__, {}) if context else {}


def is_bundled(argument: str) -> bool:
    """A file or folder of that name comes first."""
    return argument in bundled.names() and not os.path.lexists(argument)


def load_instance(argument: str) -> Instance:
    """Reads a file or folder, or else takes the bundled plant of that name."""
    return bundled.load(argument) if is_bundled(argument) else read_instance(argument, given_answers())


def open_instance(argument: str) -> Instance:
    """As `load_instance`, and prints its warnings."""
    instance = load_instance(argument)
    for warning in all_warnings(instance):
        tell(f"warning: {warning}")
    return instance


def open_plan(instance: Instance, path: str) -> Plan:
    return read_unedited_plan(instance, Path(path), given_answers())
