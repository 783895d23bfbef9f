"""Speech recognition by Whisper. It is slow, so its transcripts are cached between runs."""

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

SMALL, LARGE = "whisper-small", "whisper-large-v3-turbo"
"""OpenAI's two models. The large one hears Cantonese better, and is four times as slow."""
RATE = 16_000
CACHE_FOLDER = Path(
    os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "benchmarks"
)
PROMPTS = {
    "cmn": "您好，这笔交易的金额是三十六元八角二分，编号是五七零九。",
    "yue": "你好，呢筆交易嘅金額係三十六蚊八毫二仙，編號係五七零九。",
}
"""These were fixed before any voice was tuned to them. Changing one changes the measure."""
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
    """Whisper in 8-bit integers, with greedy decoding.

    Its habit of writing digits causes many of its misses: it takes 元 for a decimal point, and then
    角 for 9. So given a dialect, it may write no digits, and is prompted with one sentence. Only
    the large model has a token for Cantonese; otherwise the language is `zh`.
    """

    def __init__(self, dialect: Dialect | None = None, model: str = SMALL) -> None:
        self._model, self._prompt = model, PROMPTS[dialect.code] if dialect else ""
        self._language = "yue" if model == LARGE and dialect and dialect.code == "yue" else "zh"

    def transcribe(self, sounds: Iterable[Sound]) -> Iterator[str]:
        for samples in (sound.at_rate(RATE) for sound in sounds):
            key = f"openai/{self._model} int8 {self._prompt}".encode() + samples.tobytes()
            yield cached(key, partial(self._transcript, samples))

    def _transcript(self, samples: np.ndarray) -> str:
        tokenizer = _processor(self._model).tokenizer
        prompt = tokenizer.get_prompt_ids(self._prompt, None) if self._prompt else []
        start = ("startoftranscript", self._language, "transcribe", "notimestamps")
        [result] = _whisper(self._model).generate(
            _encoded(self._model, samples.astype(np.float32).tobytes()),
            [[*prompt, *tokenizer.convert_tokens_to_ids([f"<|{each}|>" for each in start])]],
            beam_size=1,
            max_length=2 * _MOST_TOKENS,  # Half of this is kept for the prompt.
            suppress_tokens=[-1, *(_digit_tokens(self._model) if self._prompt else ())],
        )
        return tokenizer.decode(result.sequences_ids[0], skip_special_tokens=True)


@lru_cache(maxsize=150)
def _encoded(model: str, samples: bytes) -> Any:
    """Return the encoder's output. It is most of the work, and is the same with any prompt."""
    from ctranslate2 import StorageView

    extract, heard = _processor(model).feature_extractor, np.frombuffer(samples, np.float32)
    features = extract(heard, sampling_rate=RATE, return_tensors="np").input_features
    return _whisper(model).encode(StorageView.from_array(np.ascontiguousarray(features)))


@cache
def _processor(model: str) -> Any:
    from transformers import WhisperProcessor, logging

    logging.set_verbosity_error()
    return WhisperProcessor.from_pretrained(f"openai/{model}")


@cache
def _digit_tokens(model: str) -> list[int]:
    tokenizer = _processor(model).tokenizer
    text_tokens = range(tokenizer.eos_token_id)
    return [token for token in text_tokens if re.search(r"\d", tokenizer.decode([token]))]


@cache
def _whisper(model: str) -> Any:
    from ctranslate2.converters import TransformersConverter
    from ctranslate2.models import Whisper

    if not (folder := CACHE_FOLDER / f"{model}-int8").exists():
        unfinished = folder.with_suffix(".part")
        converter = TransformersConverter(f"openai/{model}")
        converter.convert(str(unfinished), quantization="int8", force=True)
        unfinished.rename(folder)
    threads = int(os.environ.get("OMP_NUM_THREADS") or os.cpu_count() or 1)
    return Whisper(str(folder), compute_type="int8", intra_threads=threads)
