"""Where the shipped grammars and wavebanks are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the folders inside the package; a checkout has them at its top.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1]
SCHEMA = _ROOT / "grammars" / "grammar.rng"
"""The RELAX NG schema of a grammar, for XML editors."""


def grammars() -> dict[str, Path]:
    """Return the folder of each shipped domain, by name."""
    return {path.parent.name: path.parent for path in sorted(_ROOT.glob("grammars/*/grammar.xml"))}


def voices() -> dict[str, dict[str, Path]]:
    """Return each shipped wavebank, by voice and then by dialect code."""
    found: dict[str, dict[str, Path]] = {}
    for path in sorted(_ROOT.glob("wavebanks/*.wavebank")):
        name, _, code = path.stem.rpartition("-")
        found.setdefault(name, {})[code] = path
    return found
