from huiyin.grammar.frames.description import describe_slots
from tests.builders import compiled


def test_each_slot_is_described_once_and_a_branchs_slots_are_optional():
    body = (
        '<if slot="late"><count max="9">late</count></if>'
        '<if slot="way" is="up"><fix cmn="上"/></if><if slot="way" is="down"><fix cmn="下"/></if>'
        '<repeat slot="codes" max="3"><digits>code</digits></repeat>'
    )
    code = {"name": "code", "required": True, "kind": "digits"}
    assert describe_slots(compiled(body).rules["r"]) == [
        {"name": "late", "required": False, "kind": "count", "max": "9"},
        {"name": "way", "required": False, "kind": "if", "values": ["up", "down"]},
        {"name": "codes", "required": True, "kind": "repeat", "min": 1, "max": 3, "slots": [code]},
    ]
