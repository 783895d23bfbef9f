"""Observing the command line of the installed Huiyin."""

import argparse
import io
import json
import shlex
import shutil
from contextlib import redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

from huiyin.cli import main
from tests.released.outputs import describe_json, describe_sound

_SOUND_EXTENSIONS = (".wav", ".flac", ".mp3", ".opus", ".pcm", ".ulaw", ".alaw")


def run(line):
    """Run a command in this process, and return its exit status and its standard output."""
    with redirect_stdout(io.StringIO()) as output:
        return main(shlex.split(line)), output.getvalue()


def report(line):
    """Run a command that must succeed, and return what `--json` prints."""
    status, output = run(f"{line} --json")
    assert status == 0
    return json.loads(output)


def observe_arguments(command):
    """Describe a command's flags, and its positional arguments by their order."""
    with (
        patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        suppress(SystemExit),
    ):
        main([command, "--help"])
    assert print_help.called, f"huiyin {command} is not a command."
    parser = print_help.call_args.args[0]
    positionals = [action for action in parser._actions if not action.option_strings]
    named = {f"positional {number}": action for number, action in enumerate(positionals, start=1)}
    named |= {flag: action for action in parser._actions for flag in action.option_strings}
    return {"parameters": {name: describe_argument(action) for name, action in named.items()}}


def describe_argument(action):
    """Describe one action of argparse. A required argument has no `default`."""
    described = {"nargs": 1 if action.nargs is None else action.nargs}
    if not action.required:
        default = action.default
        described["default"] = str(default) if isinstance(default, Path) else default
    if action.choices is not None:
        described["choices"] = list(action.choices)
    if isinstance(action, argparse._AppendAction):
        described["repeatable"] = True
    return described


def observe_command(case):
    """Run a case of `commands.json`. The current folder must be a copy of a release's files.

    A case has the line to `run`. It may `pin` the JSON keys whose values must stay, and may ask for
    the folder `many` with so many `copies` of the takes.
    """
    if "copies" in case:
        _copy_takes(Path("takes"), Path("many"), case["copies"])
    before = set(Path().rglob("*"))
    status, output = run(f"{case['run']} --json")
    written = sorted(path for path in set(Path().rglob("*")) - before if _is_promised(path))
    return {
        "status": status,
        **(describe_json(json.loads(output), case.get("pin", ())) if output else {}),
        "written": {path.as_posix(): _describe_file(path) for path in written},
    }


def _is_promised(path):
    """Leave out hidden files, the random names of a listening test's sounds, and example lists."""
    may_change = path.name.startswith(".") or path.parent.name == "sounds" or path.suffix == ".csv"
    return path.is_file() and not may_change


def _describe_file(path):
    if path.suffix in _SOUND_EXTENSIONS:
        return describe_sound(path.read_bytes())
    if path.suffix == ".tsv":
        return {"columns": path.read_text("utf-8-sig").splitlines()[0].split("\t")}
    return {}


def _copy_takes(source, target, copies):
    """Make a folder that is long enough for the models of prosody, from the labelled FLAC takes."""
    target.mkdir()
    header, *rows = (source / "prompts.tsv").read_text("utf-8").splitlines()
    lines = [header]
    for row in rows:
        prompt_id = row.partition("\t")[0]
        for copy in range(copies if (source / f"{prompt_id}.flac").exists() else 0):
            lines.append(f"{copy}-{row}")
            shutil.copy(source / f"{prompt_id}.flac", target / f"{copy}-{prompt_id}.flac")
            # The models need ten different sentences, so one syllable gets other tones.
            labels = (source / f"{prompt_id}.TextGrid").read_text("utf-8")
            labels = labels.replace("lou2", f"lou{copy % 4 + 1}")
            (target / f"{copy}-{prompt_id}.TextGrid").write_text(labels, "utf-8")
    (target / "prompts.tsv").write_text("\n".join(lines), "utf-8")
