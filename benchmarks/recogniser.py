"""Speech recognition by Whisper-small. It is slow, so its transcripts are cached between runs."""

import hashlib
import os
import pickle
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from huiyin.audio.sound import Sound
from huiyin.files import replacing

MODEL = "openai/whisper-small"
_RATE, _BATCH = 16_000, 10
_FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "huiyin", "benchmarks")

T = TypeVar("T")


def cached(key: bytes, compute: Callable[[], T]) -> T:
    """Return the result that is cached on disk under `key`, calling `compute` if there is none."""
    if not (path := _path_of(key)).exists():
        pickled = pickle.dumps(compute())
        with replacing(path) as file:
            file.write(pickled)
    return pickle.loads(path.read_bytes())


def _path_of(key: bytes) -> Path:
    return _FOLDER / hashlib.sha256(key).hexdigest()


class Recogniser:
    """Whisper with greedy decoding, `language="zh"` and no prompt, for both dialects."""

    def transcribe(self, sounds: Iterable[Sound]) -> Iterator[str]:
        """Yield each sound's transcript. Sounds are batched for speed, but are independent."""
        waiting = (sound.at_rate(_RATE) for sound in sounds)
        while batch := list(islice(waiting, _BATCH)):
            keys = [MODEL.encode() + samples.tobytes() for samples in batch]
            new = {k: s for k, s in zip(keys, batch, strict=True) if not _path_of(k).exists()}
            heard = dict(
                zip(new, self._transcribe_batch(list(new.values())) if new else (), strict=True)
            )
            yield from (cached(key, partial(heard.get, key)) for key in keys)

    def _transcribe_batch(self, batch: list[Any]) -> list[str]:
        processor, model = self._whisper
        features = processor(batch, sampling_rate=_RATE, return_tensors="pt").input_features
        tokens = model.generate(features, language="zh", task="transcribe", max_new_tokens=160)
        return processor.batch_decode(tokens, skip_special_tokens=True)

    @cached_property
    def _whisper(self) -> tuple[Any, Any]:
        from transformers import WhisperForConditionalGeneration, WhisperProcessor, logging

        logging.set_verbosity_error()
        model = WhisperForConditionalGeneration.from_pretrained(MODEL).float()
        return WhisperProcessor.from_pretrained(MODEL), model
