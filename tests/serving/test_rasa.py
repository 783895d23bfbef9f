import pytest

SLOTS = {"currency": "USD", "base": "HKD", "bid": 1.0, "ask": 7.7744, "pin": "4321", "time": None}
CALL = {
    "response": "utter_quote",
    "arguments": {"bid": "7.7743"},
    "tracker": {"sender_id": "a", "slots": SLOTS, "events": [{"event": "user"}] * 9000},
    "channel": {"name": "rest"},
}


@pytest.mark.parametrize("voice", ["forex-yue", "forex?lang=yue"])
def test_the_answer_has_the_text_and_a_url_of_only_the_spoken_slots(server, quote, voice):
    answer = server.ask(f"/v1/rasa/{voice}", CALL).json
    url = answer["custom"]["audio_url"]
    assert answer["text"] == "美元匯價對港元，買入七點七七四三，賣出七點七七四四。"
    assert server.ask(url).body == quote.encode(rate=8000)
    assert "4321" not in url


def test_a_slot_may_give_the_language(server):
    call = CALL | {"arguments": {"language": "zh-CN"}}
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
