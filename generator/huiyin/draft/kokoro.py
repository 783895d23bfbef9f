"""The Kokoro-82M model, with its graph split so that durations, pitch and energy are inputs."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import onnx
import onnxruntime
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from onnx.utils import Extractor

from huiyin.errors import HuiyinError, quoted, suggest
from huiyin.files.access import read_bytes
from huiyin.messages import tr

REPOSITORY = "onnx-community/Kokoro-82M-v1.0-ONNX"
_REVISION = "1939ad2a8e416c0acfeecc08a694d14ef25f2231"
"""The commit that is downloaded. Another export of the model could name its tensors differently."""
_SPEAKERS_BY_PREFIX = {
    "zf": "xiaobei xiaoni xiaoxiao xiaoyi",
    "zm": "yunjian yunxi yunxia yunyang",
    "hf": "alpha beta",
    "hm": "omega psi",
    "af": "alloy aoede bella heart jessica kore nicole nova river sarah sky",
    "am": "adam echo eric fenrir liam michael onyx puck santa",
    "bf": "alice emma isabella lily",
    "bm": "daniel fable george lewis",
    "ef": "dora",
    "em": "alex santa",
    "ff": "siwis",
    "if": "sara",
    "im": "nicola",
    "jf": "alpha gongitsune nezumi tebukuro",
    "jm": "kumo",
    "pf": "dora",
    "pm": "alex santa",
}
_SPEAKERS = [f"{key}_{n}" for key, names in _SPEAKERS_BY_PREFIX.items() for n in names.split()]
"""The speakers at that commit. A failed download can't tell a wrong name from a bad connection."""
RATE = 24_000
FRAME = 600
"""The samples in a frame (25 ms), the unit of token durations. Pitch has two values a frame."""
MOST_TOKENS = 510

# The names of the tensors at which the graph is split.
_DURATIONS = "/encoder/Gather_output_0"
_PITCH = "/encoder/Reshape_output_0"
_ENERGY = "/encoder/Reshape_1_output_0"
_EMBEDDINGS = {
    "/encoder/bert/embeddings/word_embeddings/Gather_output_0": (
        "encoder.bert.embeddings.word_embeddings.weight"
    ),
    "/encoder/text_encoder/embedding/Gather_output_0": "encoder.text_encoder.embedding.weight",
}
"""The tokens' two embeddings, each with the table that it is looked up in."""
_STYLE_SIZE = 256

Floats = NDArray[np.float32]
Counts = NDArray[np.int64]


class Prosody(NamedTuple):
    """The curves that the model's sound follows, each with two values a frame."""

    pitch: Floats
    """F0 in Hz, which is near zero where the speech is unvoiced."""
    energy: Floats
    """A logarithmic level, from about -10 in silence to 9 in a loud vowel."""


class Kokoro:
    """The model with one of its speakers, or a weighted mix such as `hf_beta:3,zm_yunyang`.

    `phones` has one character for each token. `durations` has the frames of each token, plus an
    item at each end for silence. `blends` has tokens to add, each the mean of some of the model's.
    """

    def __init__(
        self, speaker: str, voices: Path | None, blends: Mapping[str, str] | None = None
    ) -> None:
        self._styles = _mixed_styles(speaker, voices)
        self._blends = blends or {}
        tokenizer = json.loads(read_bytes(_download("tokenizer.json")))
        self._vocabulary: dict[str, int] = tokenizer["model"]["vocab"]
        model = onnx.load(_download("onnx/model.onnx"))
        weights = {tensor.name: tensor for tensor in model.graph.initializer}
        self._tables = {
            name: onnx.numpy_helper.to_array(weights[table]) for name, table in _EMBEDDINGS.items()
        }
        describe = onnx.helper.make_tensor_value_info
        model.graph.value_info.extend(
            [
                describe(_DURATIONS, onnx.TensorProto.INT64, ["tokens"]),
                *(describe(n, onnx.TensorProto.FLOAT, [1, "tokens", None]) for n in _EMBEDDINGS),
                *(describe(n, onnx.TensorProto.FLOAT, [1, "values"]) for n in (_PITCH, _ENERGY)),
            ]
        )
        extractor = Extractor(model)
        self._rhythm = _session(extractor, ["speed"], [_DURATIONS])
        self._intonation = _session(extractor, [_DURATIONS], [_PITCH, _ENERGY])
        self._sound = _session(extractor, [_DURATIONS, _PITCH, _ENERGY], ["waveform"])

    def durations(self, phones: str, speed: float = 1) -> Counts:
        """Return the model's own durations, for speech that is `speed` times its usual pace."""
        [frames] = self._run(self._rhythm, phones, {"speed": np.array([speed], np.float32)})
        return np.array(frames)

    def prosody(self, phones: str, durations: Counts) -> Prosody:
        """Return the model's own pitch and energy."""
        [pitch], [energy] = self._run(self._intonation, phones, {_DURATIONS: durations})
        return Prosody(pitch, energy)

    def waveform(self, phones: str, durations: Counts, prosody: Prosody) -> Floats:
        """Return the samples of the phones, spoken with these durations and curves."""
        pitch, energy = (curve[np.newaxis] for curve in prosody)
        given = {_DURATIONS: durations, _PITCH: pitch, _ENERGY: energy}
        [[samples]] = self._run(self._sound, phones, given)
        return np.array(samples)

    def _run(self, session: Any, phones: str, given: dict[str, Any]) -> Any:
        """Run a part of the graph. The embeddings are looked up here, so that they can be mixed."""
        mix = np.zeros((1, len(phones) + 2, max(self._vocabulary.values()) + 1), np.float32)
        mix[0, [0, -1], 0] = 1
        for place, phone in enumerate(phones, 1):
            tokens = self._blends.get(phone, phone)
            mix[0, place, [self._vocabulary[token] for token in tokens]] = 1 / len(tokens)
        given |= {name: mix @ table for name, table in self._tables.items()}
        style = self._styles[min(len(phones), len(self._styles)) - 1]
        return session.run(None, {"input_ids": mix.argmax(axis=2), "style": style, **given})


def _session(extractor: Extractor, inputs: list[str], outputs: list[str]) -> Any:
    """Return an inference session for the part of the graph from `inputs` to `outputs`."""
    part = extractor.extract_model(["input_ids", "style", *_EMBEDDINGS, *inputs], outputs)
    _convolve_in_two_dimensions(part.graph)
    options = onnxruntime.SessionOptions()
    options.log_severity_level = 3
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")
    return onnxruntime.InferenceSession(part.SerializeToString(), options, ["CPUExecutionProvider"])


def _convolve_in_two_dimensions(graph: onnx.GraphProto) -> None:
    """Rewrite each 1-D convolution as 2-D, since ONNX Runtime's fast kernels need two axes."""
    weights = {tensor.name: tensor for tensor in graph.initializer}
    graph.initializer.append(onnx.numpy_helper.from_array(np.array([2], np.int64), "new_axis"))
    nodes = []
    for node in graph.node:
        weight = weights.get(node.input[1]) if node.op_type == "Conv" else None
        if weight is None or len(weight.dims) != 3:
            nodes.append(node)
            continue
        weight.dims.insert(2, 1)
        for attribute in node.attribute:
            if attribute.name == "pads":
                attribute.ints[:] = [0, attribute.ints[0], 0, attribute.ints[1]]
            elif attribute.ints:
                attribute.ints.insert(0, 1)
        source, result = node.input[0], node.output[0]
        node.input[0], node.output[0] = f"{result}/in", f"{result}/out"
        nodes += [
            onnx.helper.make_node("Unsqueeze", [source, "new_axis"], [node.input[0]]),
            node,
            onnx.helper.make_node("Squeeze", [node.output[0], "new_axis"], [result]),
        ]
    del graph.node[:], graph.value_info[:]
    graph.node.extend(nodes)


def _mixed_styles(speakers: str, voices: Path | None) -> Floats:
    styles, weights = [], []
    for speaker in speakers.split(","):
        name, colon, weight = speaker.strip().partition(":")
        if colon and not re.fullmatch("[1-9][0-9]{0,2}", weight):
            raise HuiyinError.tr(
                "the weight in {speaker} must be a whole number from 1 to 999, "
                'as in "hf_beta:3,zm_yunyang".',
                speaker=quoted(speaker),
            )
        styles.append(_styles(name, voices))
        weights.append(int(weight or 1))
    counts = min(map(len, styles))
    return np.average([each[:counts] for each in styles], 0, weights).astype(np.float32)


def _styles(speaker: str, voices: Path | None) -> Floats:
    """Return a speaker's style vector for each token count, shaped (counts, 1, 256)."""
    if voices is None:
        if speaker not in (*_SPEAKERS, "af"):  # af is an older blend of two.
            nearest = suggest(speaker, _SPEAKERS)
            raise HuiyinError.tr(
                "Kokoro-82M has no speaker {speaker}. {nearest}",
                speaker=quoted(speaker),
                nearest=nearest,
            )
        advice = tr(" Or name a folder that holds {speaker}.bin with --voices.", speaker=speaker)
        path = _download(f"voices/{speaker}.bin", advice)
    elif not (path := voices / f"{speaker}.bin").is_file():
        known = sorted(other.stem for other in voices.glob("*.bin"))
        raise HuiyinError.tr(
            '{folder}: there is no voice file "{name}". {advice}',
            folder=voices,
            name=path.name,
            advice=suggest(speaker, known),
        )
    data = read_bytes(path)
    if not any(data) or len(data) % (4 * _STYLE_SIZE):
        raise HuiyinError.tr("{path}: this is not a Kokoro voice file.", path=path)
    return np.frombuffer(data, "<f4").reshape(-1, 1, _STYLE_SIZE)


def _download(name: str, advice: str = "") -> Path:
    try:
        return Path(hf_hub_download(REPOSITORY, name, revision=_REVISION))
    except Exception as error:  # The hub's client raises its HTTP library's errors too.
        raise HuiyinError.tr(
            "{name} could not be fetched from huggingface.co/{repo} ({error}). "
            "Check the connection and try again.{advice}",
            name=name,
            repo=REPOSITORY,
            error=type(error).__name__,
            advice=advice,
        ) from None
