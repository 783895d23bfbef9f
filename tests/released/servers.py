"""Starting the servers of the installed Huiyin on loopback, and observing their answers."""

import json
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.released.outputs import describe_json, describe_sound

SERVE = (
    "serve takes/voice.wavebank forex banks/parts-cmn.wavebank --fallback general --wyoming-port 0"
)
"""The server that the recorded requests go to."""
_HOST = "127.0.0.1"
_TIMEOUT_SECONDS = 120
_PROMISED_HEADERS = ("content-type", "cache-control", "www-authenticate")


@dataclass(frozen=True)
class Response:
    status: int
    headers: HTTPMessage
    body: bytes


@dataclass(frozen=True)
class Server:
    process: subprocess.Popen
    log: Path

    def port(self, scheme):
        """Wait until the server prints an address with this scheme, and return its port."""
        deadline = time.monotonic() + _TIMEOUT_SECONDS
        address = re.compile(rf"{scheme}://{re.escape(_HOST)}:(\d+)\D")
        while not (found := address.search(log := self.log.read_text("utf-8", "replace"))):
            assert self.process.poll() is None, log
            assert time.monotonic() < deadline, log
            time.sleep(0.05)
        return int(found[1])

    def request(self, line, body=None, headers=None):
        """Send a request such as `GET /healthz`. A body that is not a string is sent as JSON."""
        headers = dict(headers or {})
        if isinstance(body, dict):
            body, headers["Content-Type"] = json.dumps(body), "application/json"
        with closing(HTTPConnection(_HOST, self.port("http"), _TIMEOUT_SECONDS)) as connection:
            connection.request(*line.split(), body and body.encode(), headers)
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())

    def stop(self):
        """Press Ctrl-C, and wait for the process to end."""
        self.process.send_signal(signal.SIGINT)
        self.process.wait(_TIMEOUT_SECONDS)


@contextmanager
def serving(line, folder, *, key=""):
    """Run a command that listens on a free port, in a process of its own."""
    command = [sys.executable, "-m", "huiyin", *shlex.split(line), "--port", "0"]
    environment = os.environ | {"HUIYIN_API_KEY": key}
    with (
        TemporaryDirectory() as scratch,
        (log := Path(scratch, "log")).open("wb") as output,
        subprocess.Popen(
            command, cwd=folder, env=environment, stdout=output, stderr=output
        ) as process,
    ):
        try:
            yield Server(process, log)
        finally:
            process.kill()


def observe_routes(server):
    """Describe each route's query parameters and JSON fields, from the OpenAPI document."""
    document = json.loads(server.request("GET /openapi.json").body)
    # A client never sends the name of a path parameter, so that name may change.
    return {
        f"{method.upper()} {re.sub(r'{.*?}', '*', path)}": _describe_route(operation, document)
        for path, operations in document["paths"].items()
        for method, operation in operations.items()
    }


def _describe_route(operation, document):
    parameters = {
        f"{each['in']} {each['name']}": _describe_field(each["schema"], each.get("required"))
        for each in operation.get("parameters", ())
        if each["in"] != "path"
    }
    bodies = operation.get("requestBody", {}).get("content", {})
    schema = bodies.get("application/json", {}).get("schema", {})
    if "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    for name, field in schema.get("properties", {}).items():
        parameters[f"body {name}"] = _describe_field(field, name in schema.get("required", ()))
    return {"parameters": parameters}


def _describe_field(schema, is_required):
    return {} if is_required else {"default": schema.get("default")}


def observe_request(server, case):
    """Send a case of `requests.json`: its `request` line, with any `body` and `headers`."""
    response = server.request(case["request"], case.get("body"), case.get("headers"))
    headers = {
        name: response.headers[name] for name in _PROMISED_HEADERS if name in response.headers
    }
    observed = {"status": response.status, "headers": headers}
    if "etag" in response.headers:
        observed["has_etag"] = True
    if case["request"] == "GET /metrics":
        # The version of the text format, in the content type, is the Prometheus client's choice.
        headers["content-type"] = response.headers.get_content_type()
        return observed | {"series": _metric_series(response.body.decode())}
    match response.headers.get_content_type().split("/"):
        case ["application", "json"]:
            observed |= describe_json(json.loads(response.body), case.get("pin", ()))
        case ["text", "event-stream"]:
            events = map(json.loads, re.findall(rb"^data: (.*)$", response.body, re.MULTILINE))
            observed |= describe_json({event["type"]: event for event in events})
        case ["audio", _] | ["application", "octet-stream"] if response.body:
            observed |= describe_sound(response.body)
    return observed


def _metric_series(text):
    """List the metrics and their routes, without the counts, statuses and buckets of one run."""
    names = re.findall(r"^(?:# TYPE .*|huiyin\S*)", text, re.MULTILINE)
    general = (re.sub(r'(le|status)="[^"]*"', r"\1", name) for name in names)
    counters = (re.sub(r'(?<=_total{route)="[^"]*"', "", name) for name in general)
    return sorted(set(counters))


def observe_wyoming(server, case):
    """Send the `events` of a case of `wyoming.json`, and describe the answers `until` the last."""
    answers = {}
    with (
        socket.create_connection((_HOST, server.port("tcp")), _TIMEOUT_SECONDS) as connection,
        connection.makefile("rb") as stream,
    ):
        connection.sendall("".join(f"{json.dumps(event)}\n" for event in case["events"]).encode())
        while case["until"] not in answers and (line := stream.readline()):
            header = json.loads(line)
            data = header.get("data", {}) | json.loads(
                stream.read(header.get("data_length", 0)) or "{}"
            )
            stream.read(header.get("payload_length", 0))
            answers.setdefault(header["type"], _without_nulls(data))
    described = {name: describe_json(data, _pinned(data)) for name, data in answers.items()}
    voices = [voice for tts in answers.get("info", {}).get("tts", ()) for voice in tts["voices"]]
    languages = {voice["name"]: {"choices": voice["languages"]} for voice in voices}
    return {"order": list(answers), "answers": described, "languages": languages}


def _without_nulls(data):
    """The Wyoming library adds empty fields of its own, which differ between its versions."""
    return {key: value for key, value in data.items() if value not in (None, [])}


def _pinned(data):
    return [key for key in ("rate", "width", "channels") if key in data]
