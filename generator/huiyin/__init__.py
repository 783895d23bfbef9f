"""Huiyin (回音): concept-to-speech for Mandarin and Cantonese.

The names in `__all__` are the public interface. The package's modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from huiyin.errors import HuiyinError, HuiyinWarning, needing_libraries

__all__ = [
    "Grammar",
    "HuiyinError",
    "HuiyinWarning",
    "RuleMatch",
    "Speech",
    "Utterance",
    "Voice",
    "build_voice",
    "load_grammar",
    "load_voice",
    "make_script",
    "verify_voice",
]

if TYPE_CHECKING:
    from huiyin.evaluation.verification import verify_voice
    from huiyin.grammar.grammar import Grammar, load_grammar
    from huiyin.grammar.matching.frames import RuleMatch
    from huiyin.language.utterance import Utterance
    from huiyin.synthesis.speech import Speech
    from huiyin.synthesis.voice import Voice, load_voice
    from huiyin.workflow.scripts import make_script
    from huiyin.workflow.voices import build_voice
else:
    _MODULES = {
        "Grammar": "grammar.grammar",
        "load_grammar": "grammar.grammar",
        "RuleMatch": "grammar.matching.frames",
        "Utterance": "language.utterance",
        "Speech": "synthesis.speech",
        "Voice": "synthesis.voice",
        "load_voice": "synthesis.voice",
        "make_script": "workflow.scripts",
        "build_voice": "workflow.voices",
        "verify_voice": "evaluation.verification",
    }

    def __getattr__(name: str) -> object:
        """Import on first use, so that a command loads only what it needs."""
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with needing_libraries():
            globals()[name] = value = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__
