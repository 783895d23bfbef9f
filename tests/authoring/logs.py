"""Learning a grammar from a few lines, in the folder of a test that uses the `report` fixture."""

from pathlib import Path

from huiyin import load_grammar


def learn(report, lines, flags="", lang="cmn"):
    Path("bot.log").write_text("\n".join(lines), "utf-8")
    return report(f"new g --from bot.log --as log --lang {lang} {flags}")


def said(line, lang="cmn"):
    """Return what the learned grammar says for the frame that a line matches, if it matches."""
    grammar = load_grammar("g")
    match = grammar.match(line, lang=lang)
    return match and grammar.realise(match.rule, match.slots, lang=lang).text


def grammar_text():
    return Path("g/grammar.xml").read_text("utf-8")
