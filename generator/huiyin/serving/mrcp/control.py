"""Reading the requests on a control connection, and writing responses and events (RFC 6787, 5)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum

from huiyin.serving.mrcp.headers import (
    END_OF_HEAD,
    HeaderField,
    Headers,
    MalformedError,
    head_bytes,
    parse_head,
    whole_number,
)

MOST_MRCP_BYTES = 64 << 10
_LONGEST_START = 128
_START = re.compile(
    rb"MRCP/([0-9]{1,2}\.[0-9]{1,2}) +([0-9]{1,19}) +([\w-]+) +([0-9]{1,10}) *\r?\n"
)


class MrcpStatus(IntEnum):
    """The statuses of RFC 6787, 5.4. Each name is also the cause that the log gives."""

    SUCCESS = 200
    SOME_HEADERS_IGNORED = 201
    METHOD_NOT_ALLOWED = 401
    NOT_VALID_IN_THIS_STATE = 402
    UNSUPPORTED_HEADER = 403
    ILLEGAL_VALUE = 404
    NO_SUCH_CHANNEL = 405
    MANDATORY_HEADER_MISSING = 406
    FAILED = 407
    UNSUPPORTED_BODY = 408
    UNSUPPORTED_VALUE = 409
    OUT_OF_ORDER = 410
    VERSION_NOT_SUPPORTED = 502
    MESSAGE_TOO_LARGE = 504


class MrcpRefusalError(Exception):
    """A request fails with this status. `fields` go in the response, such as the wrong headers."""

    def __init__(self, status: MrcpStatus, *fields: HeaderField) -> None:
        super().__init__(status)
        self.status, self.fields = status, fields

    @property
    def cause(self) -> str:
        """The words for the log. They name a wrong header only if it is one that we know."""
        is_known = self.status in (MrcpStatus.ILLEGAL_VALUE, MrcpStatus.UNSUPPORTED_VALUE)
        about = f": {self.fields[0][0]}" if is_known and self.fields else ""
        return self.status.name.lower().replace("_", " ") + about


@dataclass(frozen=True)
class MrcpRequest:
    method: str
    id: int
    headers: Headers
    body: bytes
    fault: MrcpStatus | None = None
    """The status that refuses a request which is wrong in its form."""

    @property
    def channel(self) -> str:
        return self.headers.get("channel-identifier")

    def response(self, status: MrcpStatus, state: str, fields: Iterable[HeaderField]) -> bytes:
        return self._message(f"{self.id} {status.value} {state}", fields)

    def event(self, name: str, state: str, fields: Iterable[HeaderField]) -> bytes:
        return self._message(f"{name} {self.id} {state}", fields)

    def _message(self, start: str, fields: Iterable[HeaderField]) -> bytes:
        channel = [("Channel-Identifier", self.channel)] * bool(self.channel)
        rest = head_bytes(f" {start}", [*channel, *fields])
        # The length counts its own digits.
        others = len(b"MRCP/2.0 ") + len(rest)
        length = others + len(str(others + len(str(others))))
        return b"MRCP/2.0 %d%s" % (length, rest)


class MrcpReader:
    """Finds the requests in the bytes of a control connection.

    The start line gives a message's length, so a faulty one costs only itself, and not the other
    calls that share the connection.
    """

    def __init__(self) -> None:
        self._unread = b""
        self._to_skip = 0
        """How many bytes of a message that is too large are still to come."""

    def feed(self, data: bytes) -> Iterator[MrcpRequest]:
        """Yield each request that is now complete. After `MalformedError`, the rest is lost."""
        self._unread += data
        while start := self._next_start():
            length = int(start[2])
            if length < start.end():
                raise MalformedError("the MRCP message is longer than its start line says.")
            if len(self._unread) < min(length, MOST_MRCP_BYTES):
                return
            message, self._to_skip = self._unread[: min(length, MOST_MRCP_BYTES)], length
            yield _request(start, message)

    def _next_start(self) -> re.Match[bytes] | None:
        skipped = min(self._to_skip, len(self._unread))
        self._unread = self._unread[skipped:].lstrip(b"\r\n")
        self._to_skip -= skipped
        start = _START.match(self._unread, 0, _LONGEST_START)
        if not start and (b"\n" in self._unread or len(self._unread) >= _LONGEST_START):
            raise MalformedError("this is not the start line of an MRCPv2 request.")
        return start


def _request(start: re.Match[bytes], message: bytes) -> MrcpRequest:
    end = END_OF_HEAD.search(message)
    head, body = (message[: end.start()], message[end.end() :]) if end else (message.rstrip(), b"")
    _, headers = parse_head(head)
    stated, fault = headers.get("content-length"), None
    length = whole_number(stated) if stated else len(body)
    if start[1] != b"2.0":
        fault = MrcpStatus.VERSION_NOT_SUPPORTED
    elif int(start[2]) > MOST_MRCP_BYTES:
        fault = MrcpStatus.MESSAGE_TOO_LARGE
    # A client that counts characters and not bytes must not get half of its text spoken.
    elif headers.is_damaged or length is None or length > len(body) or body[length:].strip():
        fault = MrcpStatus.ILLEGAL_VALUE
    elif not headers.get("channel-identifier"):
        fault = MrcpStatus.MANDATORY_HEADER_MISSING
    return MrcpRequest(start[3].decode().upper(), int(start[4]), headers, body[:length], fault)
