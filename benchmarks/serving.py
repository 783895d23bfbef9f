"""Load-test `report` replies over HTTP, against fixed bytes from the same server.

This needs wrk, nginx and eSpeak NG.
"""

import argparse
import json
import re
import signal
import socket
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from itertools import cycle
from pathlib import Path
from random import Random
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from fastapi import Request, Response

import huiyin
from benchmarks.espeak import Espeak
from benchmarks.speed import timed
from huiyin.cli import serve
from huiyin.cli.command import Parser
from huiyin.serving.urls import segment_for
from testbed.frames import random_frame

CONNECTIONS, FRAMES, SECONDS, ROUNDS, KILLS = 64, 20_000, 5, 15, 10
FIRST_BYTES = 2_000
"""A quarter of a second of MP3 or Opus."""
INTEGRATION_DOC = Path(__file__).parents[1] / "docs" / "integration.md"
_WRK_SCRIPT = """
local all, at = {}, 0
function init(arguments)
  for line in io.lines(arguments[1]) do
    local path, body = line:match("([^\\t]*)\\t(.*)")
    all[#all + 1] = body == "" and wrk.format("GET", path) or wrk.format("POST", path, nil, body)
  end
end
function request() at = at % #all + 1; return all[at] end
function done(summary, latency)
  local e = summary.errors
  print(string.format("%d %d %d %d %d", summary.requests, e.connect + e.read + e.write + e.status
    + e.timeout, summary.duration, latency:percentile(50), latency:percentile(99)))
end
"""

Requests = Sequence[tuple[str, str]]
"""The path and body of each request. A request with an empty body is a GET."""


class Load(NamedTuple):
    """The result of one run of wrk. The latencies `p50` and `p99` are in seconds."""

    requests: int
    errors: int
    seconds: float
    p50: float
    p99: float

    @property
    def rate(self) -> float:
        return self.requests / self.seconds


def load(port: int, requests: Requests, seconds: int, connections: int = CONNECTIONS) -> Load:
    with TemporaryDirectory() as scratch:
        (script := Path(scratch, "script.lua")).write_text(_WRK_SCRIPT)
        (lines := Path(scratch, "lines")).write_text("".join(f"{p}\t{b}\n" for p, b in requests))
        command = f"wrk -t1 -c{connections} -d{seconds}s --timeout 10s -s".split()
        output = subprocess.check_output([*command, script, f"http://127.0.0.1:{port}", lines])
    count, errors, *microseconds = map(int, output.split()[-5:])
    return Load(count, errors, *(each / 1e6 for each in microseconds))


def serve_with_fixed_bytes(sizes: Sequence[int]) -> None:
    """Run the server as `huiyin serve` does, with one more route that returns fixed bytes."""
    serve.configure(parser := Parser("serve", description="", example=""))
    servers = serve.servers_for(parser.parse_args(["forex", "--lang=yue", "--port=0"]))
    app, fixed = servers.api.routed, {n: bytes(n) for n in sizes}

    @app.api_route("/fixed/{size}", methods=["GET", "POST"])
    async def fixed_bytes(request: Request, size: int) -> Response:
        await request.body()
        return Response(fixed[size], media_type="audio/wav")

    app.router.routes.insert(0, app.router.routes.pop())
    servers.run(1)


@contextmanager
def running(*arguments: object) -> Iterator[tuple[psutil.Process, int]]:
    """Run a server's module in a new Python, and yield its process and port."""
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield psutil.Process(process.pid), int(process.stderr.readline().rpartition(":")[2])
        finally:
            process.terminate()


def posts(frames: Sequence[dict[str, str]]) -> Requests:
    return [("/v1/say/forex-yue", json.dumps({"grammar": "report", **each})) for each in frames]


def gets(frames: Sequence[dict[str, str]], ending: str) -> Requests:
    return [(f"/v1/say/forex/yue/report/{segment_for(each)}/reply.{ending}", "") for each in frames]


def report_throughput(frames: Sequence[dict[str, str]]) -> None:
    voice = huiyin.load_voice("forex", lang="yue")
    samples = mean(len(voice.say("report", frame).samples) for frame in frames[:2000])
    cases = {
        "POST, WAV at 24 kHz": (posts(frames), round(2 * samples)),
        "GET, WAV at 8 kHz": (gets(frames, "wav"), round(2 * samples / 3)),
        "GET, μ-law": (gets(frames, "ulaw"), round(samples / 3)),
    }
    sizes = [size for _, size in cases.values()]
    with running("benchmarks.serving", "--fixed", *sizes) as (_, port):
        for name, (requests, size) in cases.items():
            fixed = [(f"/fixed/{size}", requests[0][1])]
            load(port, requests, 2 * SECONDS)
            rounds = [[load(port, each, 1) for each in (requests, fixed)] for _ in range(ROUNDS)]
            share = median(ours.rate / peer.rate for ours, peer in rounds)
            print(f"{name}, {size / 1e3:.0f} KB: {share:.2f} of the rate for fixed bytes")
            for who, loads in zip(("spoken", "fixed"), zip(*rounds, strict=True), strict=True):
                middle = sorted(loads, key=lambda each: each.rate)[ROUNDS // 2]
                print(
                    f"  {who}: {middle.rate:.0f} a second, p50 {middle.p50 * 1e3:.0f} ms, "
                    f"p99 {middle.p99 * 1e3:.0f} ms, {sum(each.errors for each in loads)} errors"
                )
            alone = load(port, requests, SECONDS, connections=1)
            print(f"  one connection: p50 {alone.p50 * 1e3:.1f} ms, p99 {alone.p99 * 1e3:.1f} ms")


def report_first_audio(frames: Sequence[dict[str, str]]) -> None:
    """Time OpenAI's API from a reply's text to its first audio, against all of eSpeak NG's."""
    grammar, espeak = huiyin.load_grammar("forex"), Espeak()
    times: dict[str, list[float]] = defaultdict(list)
    espeak.use("yue")
    with running("huiyin", "serve", "forex", "--lang=yue", "--port=0") as (_, port):
        connection = HTTPConnection("127.0.0.1", port)
        for frame, format in zip(frames[:200], cycle(["mp3", "opus"])):
            text = grammar.realise("report", frame, lang="yue").text
            body = json.dumps({"input": text, "response_format": format})
            start = time.perf_counter()
            connection.request(
                "POST", "/v1/audio/speech", body, {"Content-Type": "application/json"}
            )
            (answer := connection.getresponse()).read(FIRST_BYTES)
            times[f"the first {FIRST_BYTES} bytes of {format}"].append(time.perf_counter() - start)
            answer.read()
            times[f"all of {format}"].append(time.perf_counter() - start)
            timed(times["eSpeak NG"], espeak.say, text)
    for name, each in times.items():
        share = median(each) / median(times["eSpeak NG"])
        print(f"{name}: {median(each) * 1e3:.1f} ms, {share:.2f} of eSpeak NG's time")


def report_replicas(frames: Sequence[dict[str, str]]) -> None:
    loads, retries = zip(*(kill_a_replica(posts(frames)) for _ in range(KILLS)), strict=True)
    print(
        f"Two replicas, one killed, {KILLS} times: {sum(each.errors for each in loads)} of "
        f"{sum(each.requests for each in loads):,} requests failed; nginx retried {sum(retries)}"
    )


def kill_a_replica(requests: Requests) -> tuple[Load, int]:
    """Load two replicas behind the manual's nginx configuration, and kill one of them.

    Return wrk's result, and the number of errors that nginx logged, which count as retries.
    """
    recipe = re.findall(r"```nginx\n(.*?)```", INTEGRATION_DOC.read_text("utf-8"), re.DOTALL)[0]
    with ExitStack() as stack:
        serve = ("huiyin", "serve", "forex", "--lang=yue", "--port=0")
        replicas = [stack.enter_context(running(*serve)) for _ in range(2)]
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        ports = {"8001": replicas[0][1], "8002": replicas[1][1], "8000": port}
        recipe = re.sub(r"800[012]", lambda old: str(ports[old[0]]), recipe)
        recipe = recipe.replace("error_log /dev/null;", "error_log errors;")
        scratch = Path(stack.enter_context(TemporaryDirectory()))
        (scratch / "nginx.conf").write_text(f"daemon off; pid pid; events {{}} http {{ {recipe} }}")
        command = ["nginx", "-p", scratch, "-c", "nginx.conf", "-e", "errors"]
        stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
        time.sleep(1)
        signal.signal(signal.SIGALRM, lambda *_: replicas[0][0].kill())
        signal.alarm(SECONDS - 1)
        return load(port, requests, SECONDS), (scratch / "errors").read_text().count("[error]")


def main() -> None:
    parts = {
        "throughput": report_throughput,
        "first-audio": report_first_audio,
        "replicas": report_replicas,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--fixed", type=int, nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.fixed:
        serve_with_fixed_bytes(options.fixed)
    rng = Random(2026)
    frames = [random_frame(rng) for _ in range(FRAMES)]
    for name in [options.only] if options.only else parts:
        parts[name](frames)


if __name__ == "__main__":
    main()
