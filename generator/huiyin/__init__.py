"""Huiyin (回音): concept-to-speech for Mandarin and Cantonese.

The names here are the public interface. The modules below are not.
"""

from huiyin.errors import HuiyinError
from huiyin.grammar.grammar import Grammar, load_grammar
from huiyin.language.utterance import Utterance
from huiyin.synthesis.speech import Speech
from huiyin.synthesis.voice import Voice, load_voice

__all__ = ["Grammar", "HuiyinError", "Speech", "Utterance", "Voice", "load_grammar", "load_voice"]
