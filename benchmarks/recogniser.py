"""Speech recognition by Whisper-small. It is slow, so its transcripts are cached between runs."""

import hashlib
import os
import pickle
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from huiyin.audio.sound import Sound
from huiyin.files.access import replacing
from huiyin.language import Dialect

MODEL = "openai/whisper-small"
RATE = 16_000
CACHE_FOLDER = Path(
    os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "benchmarks"
)
PROMPTS = {
    "cmn": "您好，这笔交易的金额是三十六元八角二分，编号是五七零九。",
    "yue": "你好，呢筆交易嘅金額係三十六蚊八毫二仙，編號係五七零九。",
}
"""These were fixed before any voice was tuned to them. Changing one changes the measure."""
_START = ("<|startoftranscript|>", "<|zh|>", "<|transcribe|>", "<|notimestamps|>")
_MOST_TOKENS = 200

T = TypeVar("T")


def cached(key: bytes, compute: Callable[[], T]) -> T:
    """Return the result that is cached on disk under `key`, calling `compute` if there is none."""
    if not (path := CACHE_FOLDER / hashlib.sha256(key).hexdigest()).exists():
        pickled = pickle.dumps(compute())
        with replacing(path) as file:
            file.write(pickled)
    return pickle.loads(path.read_bytes())


class Recogniser:
    """Whisper in 8-bit integers, with greedy decoding and `language="zh"` for both dialects.

    Its habit of writing digits causes many of its misses: it takes 元 for a decimal point, and then
    角 for 9. So given a dialect, it may write no digits, and is prompted with one sentence.
    """

    def __init__(self, dialect: Dialect | None = None) -> None:
        self._prompt = PROMPTS[dialect.code] if dialect else ""

    def transcribe(self, sounds: Iterable[Sound]) -> Iterator[str]:
        for samples in (sound.at_rate(RATE) for sound in sounds):
            key = f"{MODEL} int8 {self._prompt}".encode() + samples.tobytes()
            yield cached(key, partial(self._transcript, samples))

    def _transcript(self, samples: np.ndarray) -> str:
        tokenizer = processor().tokenizer
        prompt = tokenizer.get_prompt_ids(self._prompt, None) if self._prompt else []
        [result] = _model().generate(
            _encoded(samples.astype(np.float32).tobytes()),
            [[*prompt, *tokenizer.convert_tokens_to_ids(list(_START))]],
            beam_size=1,
            max_length=2 * _MOST_TOKENS,  # Half of this is kept for the prompt.
            suppress_tokens=[-1, *(_digit_tokens() if self._prompt else ())],
        )
        return tokenizer.decode(result.sequences_ids[0], skip_special_tokens=True)


@lru_cache(maxsize=150)
def _encoded(samples: bytes) -> Any:
    """Return the encoder's output. It is most of the work, and is the same with any prompt."""
    from ctranslate2 import StorageView

    extract, heard = processor().feature_extractor, np.frombuffer(samples, np.float32)
    features = extract(heard, sampling_rate=RATE, return_tensors="np").input_features
    return _model().encode(StorageView.from_array(np.ascontiguousarray(features)))


@cache
def processor() -> Any:
    from transformers import WhisperProcessor, logging

    logging.set_verbosity_error()
    return WhisperProcessor.from_pretrained(MODEL)


@cache
def _digit_tokens() -> list[int]:
    tokenizer = processor().tokenizer
    text_tokens = range(tokenizer.eos_token_id)
    return [token for token in text_tokens if re.search(r"\d", tokenizer.decode([token]))]


@cache
def _model() -> Any:
    from ctranslate2.converters import TransformersConverter
    from ctranslate2.models import Whisper

    if not (folder := CACHE_FOLDER / "whisper-small-int8").exists():
        unfinished = folder.with_suffix(".part")
        TransformersConverter(MODEL).convert(str(unfinished), quantization="int8", force=True)
        unfinished.rename(folder)
    return Whisper(str(folder), compute_type="int8")
