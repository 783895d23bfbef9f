"""eSpeak NG, run in this process through its C library."""

import ctypes
import ctypes.util

import numpy as np
from numpy.typing import NDArray

_SYNCHRONOUS, _BY_CHARACTER, _UTF8 = 2, 1, 1
_BUFFER_MS = 5000
_VOICES = {"cmn": b"cmn-latn-pinyin", "yue": b"yue"}
"""eSpeak's voice for each dialect. Its voice `cmn` would read characters' Pinyin as English."""
_Callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)


class Espeak:
    def __init__(self) -> None:
        if not (name := ctypes.util.find_library("espeak-ng")):
            raise SystemExit("this needs eSpeak NG: apt-get install espeak-ng")
        self._library = ctypes.CDLL(name)
        self.rate = self._library.espeak_Initialize(_SYNCHRONOUS, _BUFFER_MS, None, 0)
        self._chunks: list[bytes] = []
        self._callback = _Callback(self._collect_samples)
        self._library.espeak_SetSynthCallback(self._callback)

    def use(self, lang: str) -> None:
        if self._library.espeak_SetVoiceByName(_VOICES[lang]):
            raise SystemExit(f"eSpeak NG has no voice for {lang}")

    def say(self, text: str) -> NDArray[np.int16]:
        self._chunks.clear()
        data = text.encode()
        size = ctypes.c_size_t(len(data) + 1)
        self._library.espeak_Synth(data, size, 0, _BY_CHARACTER, 0, _UTF8, None, None)
        return np.frombuffer(b"".join(self._chunks), np.int16)

    def _collect_samples(self, samples: int, count: int, _events: int) -> int:
        if count > 0:
            self._chunks.append(ctypes.string_at(samples, 2 * count))
        return 0
