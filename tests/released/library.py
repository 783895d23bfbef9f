"""Observing the Python interface of the installed Huiyin."""

import inspect
from pathlib import Path

import huiyin
from tests.released.outputs import describe_json, describe_sound

ENDINGS = "wav wav16 flac pcm raw sln sln16 ulaw ul mulaw pcmu alaw al pcma mp3 opus ogg"
"""The file endings that the manual lists."""


def observe_library():
    """Describe the public names. The current folder must be a copy of a release's files."""
    voice = huiyin.load_voice("takes/voice.wavebank", select="viterbi")
    speech = voice.say("floor", {"floor": 1, "way": "up"})
    instances = [voice, speech, speech.utterance, huiyin.load_grammar("takes")]
    return {
        "names": {
            name: _describe_name(getattr(huiyin, name), instances) for name in huiyin.__all__
        },
        "explain": describe_json(speech.explain()),
        "endings": {ending: _describe_saved(speech, ending) for ending in ENDINGS.split()},
    }


def _describe_name(public, instances):
    """Describe a function, or a class by an instance. Constructors are not public."""
    if not inspect.isclass(public):
        return describe_function(public)
    members = {
        name: _describe_member(getattr(instance, name))
        for instance in instances
        if isinstance(instance, public)
        for name in dir(instance)
        if not name.startswith("_")
    }
    return {"is_exception": issubclass(public, Exception), "members": members}


def _describe_member(member):
    return describe_function(member) if callable(member) else {"type": type(member).__name__}


def describe_function(function):
    """Describe how each parameter can be passed. A required one has no `default`."""
    parameters = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        parameters[parameter.name] = described = {}
        if parameter.kind != parameter.KEYWORD_ONLY:
            described["position"] = position
        if parameter.kind != parameter.POSITIONAL_ONLY:
            described["by_keyword"] = True
        if parameter.default is not parameter.empty:
            described["default"] = parameter.default
    return {"parameters": parameters}


def _describe_saved(speech, ending):
    speech.save(path := Path(f"saved.{ending}"))
    return describe_sound(path.read_bytes())
