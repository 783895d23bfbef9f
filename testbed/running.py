"""A real server, on a free port of loopback."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from threading import Thread
from typing import NamedTuple


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def error(self):
        return self.status, self.json["error"]["message"]


class Running(NamedTuple):
    process: subprocess.Popen
    port: int
    log: list[str]
    """The lines that it has written to standard error since its greeting."""
    wyoming_port: int = 0
    second_wyoming_port: int = 0
    sip_port: int = 0

    def wait_for(self, text, times=1):
        """Return the first line of the log that has a text, once so many lines have it."""
        deadline = time.monotonic() + 60
        while len(lines := [line for line in self.log if text in line]) < times:
            assert time.monotonic() < deadline, self.log
            time.sleep(0.02)
        return lines[0]

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def ask(self, path, body=None, headers=None, method=None):
        if isinstance(body, dict):
            body, headers = (
                json.dumps(body),
                {"Content-Type": "application/json", **(headers or {})},
            )
        body = body.encode() if isinstance(body, str) else body
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            method = method or ("GET" if body is None else "POST")
            connection.request(method, path.removeprefix(self.url), body, headers or {})
            answer = connection.getresponse()
            return Answer(answer.status, answer.headers, answer.read())


def serving(*arguments, key=""):
    return running("serve", "--wyoming-port=0", *arguments, key=key)


@contextmanager
def running(*arguments, key=""):
    """Yield a server, and fail if it logs a traceback."""
    command = [sys.executable, "-m", "huiyin", *map(str, arguments), "--port=0"]
    environment = os.environ | {"HUIYIN_API_KEY": key}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment, text=True) as process:
        log = []
        reader = Thread(target=lambda: [log.append(line) for line in process.stderr])
        try:
            greeting = process.stderr.readline()
            ports = list(map(int, re.findall(r"//127\.0\.0\.1:(\d+)", greeting)))
            assert ports, greeting + process.stderr.read()
            reader.start()
            sip = re.search(r"sip:127\.0\.0\.1:(\d+)", greeting)
            yield Running(process, ports[0], log, *ports[1:], sip_port=int(sip[1]) if sip else 0)
        finally:
            process.terminate()
            if reader.is_alive():
                reader.join(30)
    assert not reader.is_alive(), "a process has outlived the server"
    assert "Traceback" not in "".join(log), "".join(log)
