"""A whole call by clients that others wrote: SIPp for SIP, and npm's `mrcp` for MRCP."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from testbed.caller import HERE, eventually, packets_at, padded, udp_socket
from tests.serving.mrcp.test_speaking import SHORT, by_http

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("transport", ["u1", "t1"], ids=["udp", "tcp"])
def test_sipp_and_another_mrcp_client_hear_the_http_routes_audio(server, tmp_path, transport):
    if not (shutil.which("sipp") and shutil.which("node")):
        pytest.skip("SIPp or Node.js is not installed")
    if subprocess.run(["node", "-e", 'require("mrcp")'], capture_output=True).returncode:
        pytest.skip("NODE_PATH has no package mrcp")
    log = tmp_path / "sipp.log"
    with udp_socket() as rtp:
        options = f"-i {HERE} -ci {HERE} -t {transport} -m 1 -timeout 40 -timeout_error -nostdin"
        command = [
            "sipp",
            f"{HERE}:{server.sip_port}",
            "-sf",
            FOLDER / "call.xml",
            *options.split(),
        ]
        command += ["-key", "audio", str(rtp.getsockname()[1]), "-trace_logs", "-log_file", log]
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as sipp:
            eventually(lambda: log.exists() and log.read_text().endswith("\n"))
            channel, _, port = log.read_text().split()
            client = ["node", FOLDER / "client.js", port, channel, SHORT]
            printed = subprocess.run(client, capture_output=True, check=True, timeout=30).stdout
        audio = b"".join(packet.payload for packet in packets_at(rtp))
    assert sipp.returncode == 0
    heard = list(map(json.loads, printed.splitlines()))
    statuses = [each.get("status_code", each.get("event_name")) for each in heard]
    assert statuses == [200, 200, "SPEAK-COMPLETE", 200, 200, 200, 200]
    assert heard[2]["headers"]["completion-cause"] == "000 normal"
    assert heard[-1]["headers"]["active-request-id-list"] == "3"
    assert audio.startswith(padded(by_http(server, SHORT, "format=ulaw&speed=1.25")))
