"""The `sitlsp` command. Each subcommand has a module of its own, which imports heavy libraries late."""

import io
import sys
from typing import Any

import click

from sitlsp.cli import app, check, convert, follow, generate, promise, report, roll, solve, study, what_if
from sitlsp.cli.arguments import answer_option
from sitlsp.cli.terminal import BAD_INPUT, INTERRUPTED, tell
from sitlsp.model.faults import InputError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")  # a name may not fit the terminal's encoding
        try:
            return super().invoke(ctx)
        except InputError as error:
            for line in str(error).split("\n"):
                tell(line if line.startswith("  --") else f"error: {line}")  # a question's answers
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            tell("Interrupted.")
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
def main() -> None:
    """Plan a soft-drink plant's syrup tanks and bottling lines together."""


main.add_command(app.command)
main.add_command(generate.command)
for reader in (check, convert, follow, promise, report, roll, solve, study, what_if):
    main.add_command(answer_option(reader.command))
