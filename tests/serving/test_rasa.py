import signal

import pytest

from testbed.running import serving

SLOTS = {"currency": "USD", "base": "HKD", "bid": 1.0, "ask": 7.7744, "pin": "4321", "time": None}
CALL = {
    "response": "utter_quote",
    "arguments": {"bid": "7.7743"},
    "tracker": {"sender_id": "a", "slots": SLOTS, "events": [{"event": "user"}] * 9000},
    "channel": {"name": "rest"},
}


@pytest.mark.parametrize("voice", ["forex-yue", "forex?lang=yue"])
def test_the_answer_has_the_text_and_a_url_of_only_the_spoken_slots(server, quote_at, voice):
    answer = server.ask(f"/v1/rasa/{voice}", CALL).json
    url = answer["custom"]["audio_url"]
    assert answer["text"] == "美元匯價對港元，買入七點七七四三，賣出七點七七四四。"
    assert server.ask(url).body == quote_at(8000).encode()
    assert "4321" not in url


@pytest.mark.parametrize("language", ["zh-CN", "zh"])
def test_a_slot_may_give_the_language(server, language):
    call = CALL | {"arguments": {"language": language}}
    answer = server.ask("/v1/rasa/forex?format=ulaw", call).json
    assert answer["text"].startswith("美元汇价对港元，买入一点零，")
    assert answer["custom"]["audio_url"].endswith("/reply.ulaw")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"response": "utter_greet"}, 'no rule "greet"'),
        ({"tracker": None}, "missing the slots"),
        ({"tracker": {"slots": 3}}, 'must have a "response"'),
        ({"response": None}, 'must have a "response"'),
    ],
)
def test_a_bad_call_gets_a_400_that_names_the_cause(server, change, cause):
    status, message = server.ask("/v1/rasa/forex-yue", CALL | change).error
    assert status == 400
    assert cause in message


@pytest.mark.parametrize("name", ["restart", "back", "default", "ask_rephrase"])
def test_rasas_own_responses_need_no_rule(server, name):
    answer = server.ask("/v1/rasa/forex-yue", CALL | {"response": f"utter_{name}"})
    assert (answer.status, answer.json) == (200, {})


def test_a_response_with_no_rule_says_its_argument_and_never_a_slot_called_text(server):
    call = {"response": "utter_greet", "arguments": {"text": "你好/再見?"}}
    answer = server.ask("/v1/rasa/forex-yue", call).json
    meant = server.ask("/v1/say/forex-yue?rate=8000", {"text": "你好/再見?"}).body
    assert (answer["text"], server.ask(answer["custom"]["audio_url"]).body) == ("你好/再見?", meant)
    call = {"response": "utter_greet", "tracker": {"slots": {"text": "你好"}}}
    assert server.ask("/v1/rasa/forex-yue", call).status == 400


DOMAIN = """
responses:
  utter_quote: [text: 唔會講呢句]
  utter_default: [text: 請再講一次。]
  utter_greet:
    - text: "{name}你好。"
    - condition: [{type: slot, name: vip, value: true}]
      text: 歡迎返嚟。
"""


def test_the_domain_gives_the_text_of_a_response_with_no_rule(tmp_path):
    (domain := tmp_path / "domain.yml").write_text(DOMAIN, "utf-8")
    with serving("forex", "--lang=yue", "--rasa-domain", domain) as server:

        def ask(response, **slots):
            return server.ask("/v1/rasa/forex", {"response": response, "tracker": {"slots": slots}})

        assert ask("utter_default").json["text"] == "請再講一次。"
        assert ask("utter_greet", name="陳生", vip=False).json["text"] == "陳生你好。"
        assert ask("utter_greet", vip=True).json["text"] == "歡迎返嚟。"
        assert ask("utter_greet").error == (
            400,
            'response "utter_greet" is missing the slot "name".',
        )
        assert ask("utter_quote", **SLOTS).json["text"].startswith("美元")
        if hasattr(signal, "SIGHUP"):
            domain.write_text(DOMAIN.replace("請再講一次", "唔好意思"), "utf-8")
            server.process.send_signal(signal.SIGHUP)
            server.wait_for("reloaded the Rasa domain")
            assert ask("utter_default").json["text"] == "唔好意思。"
