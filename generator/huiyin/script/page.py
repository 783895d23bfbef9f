"""The script as a page to print, with Pinyin or Jyutping above the characters."""

import math
from collections.abc import Sequence
from html import escape
from pathlib import Path

from huiyin.files.access import replacing
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.messages import in_language, language_for, tr
from huiyin.script.prompts import language_name
from huiyin.script.ruby import Ruby, prompt_ruby
from huiyin.script.script import reading_seconds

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
<p>{instructions}</p>
<ol>
{items}
</ol>
</html>
"""


def write_page(name: str, prompts: Sequence[Prompt], dialect: Dialect, path: Path) -> None:
    with replacing(path) as file:
        file.write(page_text(name, prompts, dialect).encode(errors="replace"))


def page_text(name: str, prompts: Sequence[Prompt], dialect: Dialect) -> str:
    """Return the page. It is for the speaker, so it is in the Chinese of her dialect."""
    with in_language(language_for(dialect.locale)):
        items = [
            f"<li><small>{number}. {escape(f'{prompt.id} {language_name(prompt)}'.strip())}</small>"
            f"<p>{_annotated(prompt_ruby(prompt, dialect))}</p></li>"
            for number, prompt in enumerate(prompts, 1)
        ]
        instructions = tr(
            "There are {prompts} prompts, which take about {minutes} minutes. Read at an even "
            "pace, and pause only at punctuation. The tones above the words are the spoken ones. "
            "Name each recording after its id.",
            prompts=len(prompts),
            minutes=math.ceil(sum(map(reading_seconds, prompts)) / 60),
        )
        title = escape(f"{name}, {dialect.title}")
    return _PAGE.format(
        locale=dialect.locale, title=title, instructions=instructions, items="\n".join(items)
    )


def _annotated(pieces: list[Ruby]) -> str:
    """Return the HTML of a prompt, with each pronunciation in a ruby annotation."""
    return "".join(
        f"<ruby>{escape(text)}<rt>{above}</rt></ruby>" if above else escape(text)
        for text, above in pieces
    )
