"""Describing Huiyin's output by what a program may rely on."""

import io

import soundfile

_KEYED_BY_DATA = ("boundaries", "failed", "faults", "lists", "lists.*", "rules", "skipped")
"""The JSON objects whose keys are a user's ids and names. Such a key is described as `*`."""
_JSON_TYPES = {
    dict: "object",
    list: "array",
    str: "string",
    bool: "boolean",
    int: "number",
    float: "number",
    type(None): "null",
}


def describe_json(value, pinned=()):
    """Return the type of every nested key, and the values of the top-level keys in `pinned`."""
    types = {}
    for path, json_type in _typed_paths(value, ""):
        if path and types.get(path, "null") == "null":
            types[path] = json_type
    values = {key: value[key] for key in pinned if key in value}
    return {"json_keys": types} | ({"values": values} if pinned else {})


def _typed_paths(value, path):
    yield path, _JSON_TYPES[type(value)]
    if isinstance(value, list):
        for item in value:
            yield from _typed_paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            name = "*" if path.endswith(_KEYED_BY_DATA) else key
            yield from _typed_paths(item, f"{path}.{name}".removeprefix("."))


def describe_sound(data):
    """Return the format of a sound file, or the size of sound that has no header."""
    # libsndfile would take some headerless sound for MP3, so look for a known start first.
    if not data.startswith((b"RIFF", b"fLaC", b"OggS", b"ID3")) and b"LAME" not in data:
        return {"headerless_bytes": len(data)}
    info = soundfile.info(io.BytesIO(data))
    return {"format": f"{info.format} {info.subtype}, {info.channels} x {info.samplerate} Hz"}


def describe_utterance(utterance):
    return {
        "text": utterance.text,
        "syllables": " ".join(map(str, utterance.syllables)),
        "units": " ".join(map(str, utterance.units)),
    }
