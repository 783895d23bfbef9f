"""Reading and writing SIP messages (RFC 3261, 7)."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from huiyin.serving.mrcp.headers import (
    END_OF_HEAD,
    HeaderField,
    Headers,
    MalformedError,
    head_bytes,
    parameter,
    parse_head,
    whole_number,
)

MOST_SIP_BYTES = 16 << 10
"""The size limit of a message's head, and of its body."""
SDP = "application/sdp"
REASONS = {
    200: "OK",
    400: "Bad Request",
    405: "Method Not Allowed",
    415: "Unsupported Media Type",
    420: "Bad Extension",
    481: "Call/Transaction Does Not Exist",
    482: "Loop Detected",
    488: "Not Acceptable Here",
    500: "Server Internal Error",
    503: "Service Unavailable",
    505: "Version Not Supported",
    513: "Message Too Large",
}
_DEFAULT_PORT = 5060
_FULL_NAMES = {
    "v": "Via",
    "f": "From",
    "t": "To",
    "i": "Call-ID",
    "m": "Contact",
    "c": "Content-Type",
    "l": "Content-Length",
}
_START = re.compile(r"SIP/2\.0 ([1-6][0-9]{2})(?: .*)?|([A-Z]+) \S+ SIP/([0-9.]+)")
_SEQUENCE = re.compile(r"([0-9]{1,10})\s+([A-Z]+)")
_SENT_BY = re.compile(
    r"SIP\s*/\s*[0-9.]+\s*/\s*\w+\s+(?:\[[^]]*]|[^\s:;]+)(?:\s*:\s*([0-9]{1,5}))?"
)


@dataclass(frozen=True)
class SipMessage:
    """A request or a response, with all the headers that an answer needs."""

    method: str
    """The method of the request, or of the one that this responds to."""
    sequence: int
    status: int
    """A response's status. It is 0 for a request."""
    headers: Headers
    body: bytes
    fault: int = 0
    """The status that refuses a request which is wrong in its form, or else 0."""

    @property
    def dialog(self) -> tuple[str, str]:
        """The call's id and the sender's tag, which together tell a client's calls apart."""
        return self.headers.get("call-id"), self._tag("from")

    @property
    def to_tag(self) -> str:
        return self._tag("to")

    @property
    def branch(self) -> str:
        return parameter(self._top_via, "branch") or ""

    def reply_port(self, source_port: int) -> int:
        """Return the port that responses go to (RFC 3261, 18.2.2; RFC 3581)."""
        sent_by = _SENT_BY.match(self._top_via)
        if not sent_by or parameter(self._top_via, "rport") is not None:
            return source_port
        port = int(sent_by[1] or _DEFAULT_PORT)
        return port if 0 < port < 1 << 16 else source_port

    def response(
        self,
        status: int,
        source: tuple[str, int],
        tag: str,
        fields: Iterable[HeaderField] = (),
        sdp: str = "",
    ) -> bytes:
        """Return a response to this request, which came from `source`. `tag` is the server's."""
        first, *others = self.headers.all("via")
        top, comma, rest = first.partition(",")
        top = re.sub(r";\s*rport\s*(?=;|$)", f";rport={source[1]}", top)
        if parameter(top, "received") is None:
            top += f";received={source[0]}"
        copied = [
            *(("Via", via) for via in (top + comma + rest, *others)),
            *(("Record-Route", route) for route in self.headers.all("record-route")),
            ("From", self.headers.get("from")),
            ("To", self.headers.get("to") + f";tag={tag}" * (not self.to_tag)),
            ("Call-ID", self.headers.get("call-id")),
            ("CSeq", self.headers.get("cseq")),
        ]
        return sip_bytes(f"SIP/2.0 {status} {REASONS[status]}", [*copied, *fields], sdp)

    @property
    def _top_via(self) -> str:
        return self.headers.get("via").partition(",")[0]

    def _tag(self, header: str) -> str:
        return parameter(self.headers.get(header).rpartition(">")[2], "tag") or ""


def sip_bytes(start: str, fields: Iterable[HeaderField], sdp: str = "") -> bytes:
    body = sdp.encode()
    content = [("Content-Type", SDP)] * bool(body) + [("Content-Length", str(len(body)))]
    return head_bytes(start, [*fields, *content]) + body


def parse_datagram(data: bytes) -> SipMessage:
    """Return the message of a datagram, whose body may run to its end with no length given."""
    data = data.lstrip(b"\r\n")
    if not (end := END_OF_HEAD.search(data, 0, MOST_SIP_BYTES)):
        raise MalformedError("the SIP message has no end to its headers.")
    start, headers = parse_head(data[: end.start()], _FULL_NAMES)
    body = data[end.end() :]
    length = whole_number(headers.get("content-length") or str(len(body)))
    if length is None or length > len(body):
        return _message(start, headers, b"", 400)
    if length > MOST_SIP_BYTES:
        return _message(start, headers, b"", 513)
    return _message(start, headers, body[:length])


class SipReader:
    """Finds the messages in the bytes of a TCP connection."""

    def __init__(self) -> None:
        self._unread = b""

    def feed(self, data: bytes) -> Iterator[SipMessage]:
        """Yield each message that is now complete. After `MalformedError`, the rest is lost."""
        self._unread = (self._unread + data).lstrip(b"\r\n")
        while end := END_OF_HEAD.search(self._unread, 0, MOST_SIP_BYTES):
            start, headers = parse_head(self._unread[: end.start()], _FULL_NAMES)
            length = whole_number(headers.get("content-length") or "0")
            if length is None or length > MOST_SIP_BYTES:
                yield _message(start, headers, b"", 400 if length is None else 513)
                raise MalformedError("the SIP message's Content-Length is wrong or too large.")
            if len(self._unread) < (stop := end.end() + length):
                return
            body, self._unread = self._unread[end.end() : stop], self._unread[stop:].lstrip(b"\r\n")
            yield _message(start, headers, body)
        if len(self._unread) >= MOST_SIP_BYTES:
            raise MalformedError("the SIP message's headers are too long.")


def _message(start: str, headers: Headers, body: bytes, fault: int = 0) -> SipMessage:
    line, sequence = _START.fullmatch(start), _SEQUENCE.fullmatch(headers.get("cseq"))
    if not (line and sequence and all(map(headers.get, ("via", "from", "to", "call-id")))):
        raise MalformedError("this is not SIP, or it lacks Via, From, To, Call-ID or CSeq.")
    status, method, version = line.groups()
    if method and version != "2.0":
        fault = 505
    elif headers.is_damaged or (method and method != sequence[2]):
        fault = 400
    return SipMessage(
        method or sequence[2], int(sequence[1]), int(status or 0), headers, body, fault
    )
