"""Parsing YAML into nodes, which keep their line numbers and leave every value as text."""

from pathlib import Path

import yaml

from huiyin.errors import HuiyinError

_MAX_YAML_CHARACTERS = 2_000_000


def yaml_documents(text: str, path: Path) -> list[yaml.Node]:
    """Parse YAML. It is only composed into nodes, so no tag in it makes an object."""
    if len(text) > _MAX_YAML_CHARACTERS:
        raise HuiyinError.tr(
            "{path}: a YAML file can have at most {most:,} characters.",
            path=path,
            most=_MAX_YAML_CHARACTERS,
        )
    try:
        return list(yaml.compose_all(text, yaml.SafeLoader))
    except (yaml.YAMLError, RecursionError) as error:
        mark, cause = getattr(error, "problem_mark", None), getattr(error, "problem", "unreadable")
        where = f"{path}:{mark.line + 1}" if mark else path
        raise HuiyinError.tr(
            "{where}: the YAML is malformed: {cause}.", where=where, cause=cause
        ) from None


def mapping_of(node: yaml.Node | None) -> dict[str, yaml.Node]:
    return {scalar_of(k): v for k, v in node.value} if isinstance(node, yaml.MappingNode) else {}


def sequence_of(node: yaml.Node | None) -> list[yaml.Node]:
    return node.value if isinstance(node, yaml.SequenceNode) else []


def scalar_of(node: yaml.Node | None) -> str:
    is_text = isinstance(node, yaml.ScalarNode) and not node.tag.endswith(":null")
    return str(node.value).strip() if node and is_text else ""
