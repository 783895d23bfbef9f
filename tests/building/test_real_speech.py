import os
from pathlib import Path

import pytest

from testbed.weather import all_frames, build_voice

CORPUS = os.environ.get("HUIYIN_STUDIO_SPEECH")


@pytest.mark.skipif(
    not CORPUS, reason="HUIYIN_STUDIO_SPEECH names no corpus; see docs/benchmarks.md"
)
def test_a_persons_voice_speaks_sentences_that_she_never_said(tmp_path):
    voice = build_voice(Path(CORPUS), tmp_path)
    said = (Path(CORPUS) / "prompts.tsv").read_text("utf-8")
    for frame in all_frames():
        speech = voice.say("warning", frame)
        takes = speech.explain()
        assert speech.text.partition("，")[0] not in said
        assert "-".join(take["chosen"].split("_")[1] for take in takes) == "-".join(
            map(str, speech.utterance.syllables)
        )
        assert all(speech.samples[take["start"] : take["stop"]].std() > 300 for take in takes)
