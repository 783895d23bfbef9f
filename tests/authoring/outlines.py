"""Short ways to see what `new --from` finds in a text, with no grammar written."""

from pathlib import Path

from huiyin.authoring.new import outline_of
from huiyin.authoring.writing import wordings_in
from huiyin.language import dialect_named


def outline_for(text, name="replies.txt", lang="cmn", kind=None):
    return outline_of(text, Path(name), lang and dialect_named(lang), kind, expects_templates=True)[
        0
    ]


def templates_in(outline):
    """Return each rule's templates by its name, with | between its wordings and its dialects."""
    found = {}
    for rule in outline.rules:
        texts = [text for wording in wordings_in(rule.body) for text in wording.values()]
        found[rule.name] = "|".join(filter(None, [found.get(rule.name), *texts]))
    return found
