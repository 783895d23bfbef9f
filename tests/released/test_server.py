"""A client of `huiyin serve` that was written against a release keeps working."""

import json
from base64 import b64encode
from urllib.parse import urlsplit

import pytest

from tests.released.compatibility import changes
from tests.released.releases import copy_stored_files, for_each_release_with
from tests.released.servers import SERVE, observe_request, observe_routes, observe_wyoming, serving

KEY = "made-up"
REPLY = "/v1/say/voice/cmn/floor/floor=1,way=up/reply.wav"

CORRECTIONS = {
    # A server with no key let shared caches keep its replies, which may hold a caller's balance.
    ("95c89e1", "cache-control", "public, max-age=3600"): "private, max-age=3600",
}
"""The right values of headers that a release got wrong, by `(commit, header, recorded value)`."""


def corrected(release, recorded):
    headers = {
        name: CORRECTIONS.get((str(release), name, value), value)
        for name, value in recorded["headers"].items()
    }
    return recorded | {"headers": headers}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(SERVE, copy_stored_files(tmp_path_factory.mktemp("served"))) as running:
        yield running


@pytest.fixture(scope="module")
def private_server(tmp_path_factory):
    flags = "--host 127.0.0.1 --lang cmn --default voice --max-syllables 4 --select features"
    folder = copy_stored_files(tmp_path_factory.mktemp("served"))
    with serving(f"serve takes/voice.wavebank {flags}", folder, key=KEY) as running:
        yield running


@for_each_release_with("routes.json")
def test_every_route_keeps_its_parameters_and_their_defaults(release, server):
    assert list(changes(release.read("routes.json"), observe_routes(server))) == []


@for_each_release_with("requests.json")
def test_every_request_keeps_its_status_headers_and_body(release, server):
    cases = dict(enumerate(release.read("requests.json")))
    recorded = {
        f"{n} {case['request']}": corrected(release, case["recorded"]) for n, case in cases.items()
    }
    present = {f"{n} {case['request']}": observe_request(server, case) for n, case in cases.items()}
    assert list(changes(recorded, present)) == []


@for_each_release_with("wyoming.json")
def test_wyoming_keeps_its_events(release, server):
    cases = release.read("wyoming.json")
    recorded = {case["name"]: case["recorded"] for case in cases}
    present = {case["name"]: observe_wyoming(server, case) for case in cases}
    assert list(changes(recorded, present)) == []


def test_a_reply_is_not_sent_again_to_a_client_that_has_its_etag(server):
    etag = server.request(f"GET {REPLY}").headers["ETag"]
    assert server.request(f"GET {REPLY}", headers={"If-None-Match": etag}).status == 304


def test_the_audio_url_for_rasa_plays_the_reply(server):
    call = {"response": "utter_floor", "tracker": {"slots": {"floor": 1, "way": "up"}}}
    answer = json.loads(server.request("POST /v1/rasa/voice", call).body)
    played = server.request(f"GET {urlsplit(answer['custom']['audio_url']).path}")
    assert (played.status, played.body) == (200, server.request(f"GET {REPLY}").body)


@pytest.mark.parametrize(
    ("query", "headers"),
    [
        ("", {"Authorization": f"Bearer {KEY}"}),
        ("", {"Authorization": f"Basic {b64encode(f'pbx:{KEY}'.encode()).decode()}"}),
        ("", {"X-API-Key": KEY}),
        (f"?token={KEY}", {}),
    ],
    ids=["bearer", "basic", "header", "query"],
)
def test_the_key_in_huiyin_api_key_can_be_given_in_four_ways(private_server, query, headers):
    response = private_server.request(f"GET {REPLY}{query}", headers=headers)
    assert response.status == 200
    assert "private" in response.headers["Cache-Control"]


def test_only_health_and_the_docs_need_no_key(private_server):
    refused = private_server.request(f"GET {REPLY}")
    assert refused.status == 401
    assert refused.headers["WWW-Authenticate"].startswith("Basic")
    assert json.loads(refused.body)["error"]["message"]
    for path in ("/healthz", "/docs", "/openapi.json"):
        assert private_server.request(f"GET {path}").status == 200


def test_a_reply_over_max_syllables_gets_status_413(private_server):
    text = {"text": "一楼向上，二楼向下。"}
    assert private_server.request(f"POST /v1/say/voice?token={KEY}", text).status == 413
