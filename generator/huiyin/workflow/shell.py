"""Writing a command that a user can paste into the shell of this system."""

import os
import re
import shlex


def shell_line(*words: object) -> str:
    """Join a command's words, each quoted as this system's shell needs it."""
    return " ".join(map(_for_windows if os.name == "nt" else shlex.quote, map(str, words)))


def _for_windows(word: str) -> str:
    """Quote a word for cmd.exe, to which a single quote is an ordinary character.

    `subprocess.list2cmdline` is not enough: it leaves the shell's own signs, such as `&`, bare.
    """
    if re.fullmatch(r"[-\w.:/\\]+", word):
        return word
    # A program reads two quotes as one, and halves the backslashes that come before a quote.
    escaped = re.sub(r'\\+(?="|\Z)', r"\g<0>\g<0>", word).replace('"', '""')
    return f'"{escaped}"'
