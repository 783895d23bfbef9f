"""The script as a page to print, with Pinyin or Jyutping above the characters."""

import math
from html import escape
from pathlib import Path

from huiyin.files.access import replacing
from huiyin.language import Dialect
from huiyin.script.prompts import language_name
from huiyin.script.ruby import Ruby, prompt_ruby, ruby_of
from huiyin.script.script import Script

_PAGE = """<!DOCTYPE html>
<html lang="{locale}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
@page {{ margin: 15mm; @bottom-center {{ content: counter(page) " / " counter(pages); }} }}
body {{ max-width: 60rem; margin: auto; padding: 0 1rem; font-family: sans-serif; }}
ol {{ padding: 0; list-style: none; }}
li {{ padding: .4rem 0; border-top: 1px solid #ccc; break-inside: avoid; }}
li p {{ margin: 0; font-size: 1.6rem; line-height: 2.1; }}
small {{ color: #555; font-family: monospace; }}
rt {{ padding: 0 .2em; color: #444; font-size: .8rem; }}
</style>
<h1>{title}</h1>
<p lang="en">{prompts} prompts, about {minutes} minutes. Read at an even pace, and pause only at
punctuation. The tones above are the spoken ones. Name each recording after its id.</p>
<ol>
{items}
</ol>
</html>
"""


def write_page(script: Script, dialect: Dialect, path: Path) -> None:
    with replacing(path) as file:
        file.write(page_text(script, dialect).encode(errors="replace"))


def page_text(script: Script, dialect: Dialect) -> str:
    rubies = {prompt.id: prompt_ruby(prompt, dialect) for prompt in script.retakes}
    rubies |= {name: ruby_of(sentence, dialect) for name, sentence in script.sentences.items()}
    for prompt in script.foreign:
        rubies[f"{prompt.id} ({language_name(prompt)})"] = prompt_ruby(prompt, dialect)
    items = (
        f"<li><small>{number}. {escape(name)}</small><p>{_annotated(pieces)}</p></li>"
        for number, (name, pieces) in enumerate(rubies.items(), 1)
    )
    return _PAGE.format(
        locale=dialect.locale,
        title=escape(f"{script.name}, {dialect.name}"),
        prompts=len(script.prompts),
        minutes=math.ceil(script.minutes),
        items="\n".join(items),
    )


def _annotated(pieces: list[Ruby]) -> str:
    """Return the HTML of a prompt, with each pronunciation in a ruby annotation."""
    return "".join(
        f"<ruby>{escape(text)}<rt>{above}</rt></ruby>" if above else escape(text)
        for text, above in pieces
    )
