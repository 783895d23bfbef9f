"""Record what the installed Huiyin answers: `python -m tests.released.record FOLDER`."""

import json
import os
import sys
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import huiyin
from tests.released.commands import observe_arguments, observe_command
from tests.released.library import observe_library
from tests.released.outputs import describe_utterance
from tests.released.releases import Release, copy_stored_files
from tests.released.servers import SERVE, observe_request, observe_routes, observe_wyoming, serving

COMMANDS = (
    "say text new check script draft import align build prosody inspect batch serve studio listen"
)
_WIDTH = 100


def record(release):
    with _in_a_copy():
        _write(release, "library.json", observe_library())
    _write(release, "arguments.json", {name: observe_arguments(name) for name in COMMANDS.split()})
    _record_cases(release, "commands.json", observe_command)
    with _in_a_copy() as folder, serving(SERVE, folder) as server:
        _write(release, "routes.json", observe_routes(server))
        _record_cases(release, "requests.json", lambda case: observe_request(server, case))
        _record_cases(release, "wyoming.json", lambda case: observe_wyoming(server, case))
    for name in release.grammar_names():
        _record_frames(release, name)


def _record_cases(release, file_name, observe):
    if not release.has(file_name):
        return
    cases = release.read(file_name)
    for case in cases:
        with _in_a_copy():
            case["recorded"] = observe(case)
    _write(release, file_name, cases)


def _record_frames(release, name):
    grammar = huiyin.load_grammar(release.folder / "files/grammars" / name)
    frames = release.frames(name)
    for frame in frames:
        for lang in ("cmn", "yue"):
            utterance = grammar.realise(frame["rule"], frame["slots"], lang=lang)
            frame[lang] = describe_utterance(utterance)
    lines = (f"{json.dumps(frame, ensure_ascii=False)}\n" for frame in frames)
    (release.folder / f"frames/{name}.jsonl").write_text("".join(lines), "utf-8")


@contextmanager
def _in_a_copy():
    with TemporaryDirectory() as folder, chdir(copy_stored_files(folder)):
        yield folder


def _write(release, file_name, value):
    (release.folder / file_name).write_text(f"{_formatted(value)}\n", "utf-8")


def _formatted(value, indent=""):
    """Return JSON in which each value that fits on a line has only one."""
    line, inner = json.dumps(value, ensure_ascii=False), f"{indent}  "
    if len(inner + line) <= _WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, list):
        items = [inner + _formatted(item, inner) for item in value]
    else:
        items = [f"{inner}{_formatted(key)}: {_formatted(value[key], inner)}" for key in value]
    return "\n".join([line[0], ",\n".join(items), indent + line[-1]])


if __name__ == "__main__":
    print(f"Recording the Huiyin in {Path(huiyin.__file__).parent}.")
    with TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        record(Release(Path(sys.argv[1]).resolve()))
