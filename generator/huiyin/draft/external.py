"""External synthetic speakers: a command, or a server with OpenAI's speech API."""

import json
import os
import re
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from huiyin.errors import HuiyinError, quoted, reason_of
from huiyin.files.access import read_bytes
from huiyin.language.prompt import Prompt
from huiyin.messages import tr

_TIMEOUT_SECONDS = 300
_WAITS_SECONDS = (1, 4, 16)
"""The wait before each retry, unless the server's Retry-After header gives another."""
_RETRY_STATUSES = (408, 429, 500, 502, 503, 504)
"""The HTTP statuses of temporary failures, which are worth retrying."""
_MOST_QUOTED = 200
"""The most characters of a speaker's own error message to quote."""
_PLACEHOLDER = re.compile(r"\{(text|syllables|output)}")


# The `repr` of a `Command` or a `Server` goes into the digest stored in each WAV that it makes (see
# `draft._comment`). Don't rename these classes, or rename, add or reorder their fields: every
# existing take would look out of date, and be made again.
@dataclass(frozen=True)
class Command:
    """A program that speaks a prompt, and gets its text on standard input.

    It writes a sound file to the path `{output}` or, if `line` has none, to standard output.
    """

    line: str
    """The command line, in which `{text}`, `{syllables}` and `{output}` are filled in."""

    @property
    def name(self) -> str:
        return Path(self._words()[0]).name

    def speak(self, prompt: Prompt) -> bytes:
        """Return the bytes of a sound file of the prompt."""
        if "{syllables}" in self.line and not prompt.syllables:
            raise HuiyinError.tr(
                "the command uses {{syllables}}, but this prompt has no syllables."
            )
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "take.wav")
            values = {
                "text": prompt.text,
                "syllables": " ".join(map(str, prompt.syllables)),
                "output": str(output),
            }
            # There is no shell, and each argument is filled in separately, so a prompt's text can't
            # inject a command.
            words = [_PLACEHOLDER.sub(lambda name: values[name[1]], w) for w in self._words()]
            printed = self._run(words, prompt.text)
            if "{output}" in self.line and not output.exists():
                raise HuiyinError.tr("{name} wrote no file.", name=self.name)
            return read_bytes(output) if "{output}" in self.line else printed

    def _words(self) -> list[str]:
        try:
            words = split_command(self.line, is_windows=os.name == "nt")
        except ValueError:
            raise HuiyinError.tr(
                "the command {line} has an unclosed quote.", line=quoted(self.line)
            ) from None
        if not words:
            raise HuiyinError.tr("the command is empty.")
        return words

    def _run(self, words: list[str], text: str) -> bytes:
        try:
            done = subprocess.run(
                words, input=f"{text}\n".encode(), capture_output=True, timeout=_TIMEOUT_SECONDS
            )
        except OSError as error:
            raise HuiyinError.tr(
                "{program} can't be run: {reason}.", program=words[0], reason=reason_of(error)
            ) from None
        except ValueError:
            raise HuiyinError.tr("the text can't be passed to a command.") from None
        except subprocess.TimeoutExpired:
            raise HuiyinError.tr(
                "{name} timed out after {seconds} s.", name=self.name, seconds=_TIMEOUT_SECONDS
            ) from None
        if done.returncode:
            detail = _excerpt(done.stderr.strip().rpartition(b"\n")[2])
            raise HuiyinError(
                tr(
                    "{name} failed with status {status}. {detail}",
                    name=self.name,
                    status=done.returncode,
                    detail=detail,
                ).strip()
            )
        return done.stdout


@dataclass(frozen=True)
class Server:
    """A server with OpenAI's speech API. Its key, if it needs one, is read from OPENAI_API_KEY."""

    # These names go into stored digests: see the comment above `Command`.
    url: str
    model: str
    voice: str

    @property
    def name(self) -> str:
        return f"{self.model}, speaker {self.voice}"

    def speak(self, prompt: Prompt) -> bytes:
        """Return the bytes of a sound file of the prompt."""
        body = {"model": self.model, "voice": self.voice, "input": prompt.text}
        data = json.dumps({**body, "response_format": "wav"}).encode()
        try:
            request = Request(self._endpoint(), data, {"Content-Type": "application/json"})
            if key := os.environ.get("OPENAI_API_KEY", "").strip():
                request.add_unredirected_header("Authorization", f"Bearer {key}")
            return _post(request)
        except HTTPError as error:
            detail = _excerpt(error.read())
            raise HuiyinError(
                tr(
                    "{url} answered {code}. {detail}", url=self.url, code=error.code, detail=detail
                ).strip()
            ) from None
        except ValueError:  # The error's message may contain the key, so it isn't shown.
            raise HuiyinError.tr(
                "{url} or OPENAI_API_KEY is malformed.", url=quoted(self.url)
            ) from None
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", error)
            raise HuiyinError.tr(
                "{url} can't be reached: {reason}.", url=self.url, reason=reason
            ) from None

    def _endpoint(self) -> str:
        """Return the speech route's URL. `url` may be the host, the API's base or that route."""
        parts = urlsplit(self.url)
        if parts.scheme not in ("http", "https"):
            raise HuiyinError.tr(
                "{url} is not an address like http://localhost:8880/v1.", url=quoted(self.url)
            )
        base = (
            parts.path.rstrip("/").removesuffix("/audio/speech") if parts.path.strip("/") else "/v1"
        )
        return parts._replace(path=f"{base}/audio/speech").geturl()


def split_command(line: str, *, is_windows: bool) -> list[str]:
    """Split a command line into words, without their quotes.

    On Windows a backslash separates folders, and only the double quote is special.
    """
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if is_windows:
        words.escape, words.quotes = "", '"'
    return list(words)


def _post(request: Request, waits: tuple[float, ...] = _WAITS_SECONDS) -> bytes:
    """Send a request and return the response's body, retrying temporary failures."""
    try:
        with urlopen(request, timeout=_TIMEOUT_SECONDS) as response:
            return bytes(response.read())
    except HTTPError as error:
        if error.code not in _RETRY_STATUSES or not waits:
            raise
        retry_after = error.headers.get("Retry-After", "")
        error.close()
    time.sleep(min(_seconds_to_wait(retry_after, waits[0]), _TIMEOUT_SECONDS))
    return _post(request, waits[1:])


def _seconds_to_wait(retry_after: str, otherwise: float) -> float:
    """Read a Retry-After header, which is a number of seconds or a date (RFC 9110, 10.2.3)."""
    if re.fullmatch(r"\s*[0-9]+(\.[0-9]+)?\s*", retry_after):
        return float(retry_after)
    try:
        date = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return otherwise
    return max(date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time(), 0)


def _excerpt(message: bytes) -> str:
    return " ".join(message.decode(errors="replace").split())[:_MOST_QUOTED]
