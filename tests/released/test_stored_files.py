"""What a user stored with a release opens whole. Each `files/README.md` describes them.

The figures of the listening tests and the contents of the banks are cases of `commands.json`.
"""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import huiyin
from tests.released.commands import report
from tests.released.outputs import describe_utterance
from tests.released.servers import serving

UNBANNED = "p962ff88803-2"
"""The second take of 二楼向上. The 二 of the first is banned."""
CORRECTED, CORRECTED_START_SECONDS = "p9d6925384f", 0.045
"""The take of 三楼向上, and where its label was moved to. The aligner put it at 0."""
ALIGNED = "p1373bf7ee4"
"""The only take whose labels are still the aligner's."""
CUT_TOLERANCE_SECONDS = 0.01
"""A build moves each cut to the crest of a pitch period."""

pytestmark = pytest.mark.usefixtures("files")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def rows_by_id(script):
    with Path(script).open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file, delimiter="\t")}


def built_voice():
    report("build takes --grammar takes --lang cmn -o new.wavebank")
    return huiyin.load_voice("new.wavebank")


def takes_for(voice, floor):
    return voice.say("floor", {"floor": floor, "way": "up"}).explain()


def test_a_build_changes_nothing_in_the_folder():
    before = contents("takes")
    built_voice()
    assert contents("takes") == before


def test_a_build_cuts_where_the_corrected_label_says():
    voice = built_voice()
    first = takes_for(voice, 3)[0]
    assert first["recording"] == CORRECTED
    start = first["recording_start"] / voice.rate
    assert start == pytest.approx(CORRECTED_START_SECONDS, abs=CUT_TOLERANCE_SECONDS)


def test_a_banned_syllable_stays_out_of_a_new_bank():
    voice = built_voice()
    assert takes_for(voice, 2)[0]["recording"] == UNBANNED
    with pytest.raises(huiyin.HuiyinError):
        takes_for(voice, 4)
    Path("takes/bans.csv").unlink()
    assert takes_for(built_voice(), 4)


def test_the_ban_on_an_earlier_take_does_not_apply_to_the_new_one():
    number, floor_word, _ = takes_for(built_voice(), 3)
    assert number["recording"] == floor_word["recording"] == CORRECTED


def test_align_rewrites_only_the_labels_that_nobody_changed():
    before = contents("takes")
    del before[Path(f"takes/{ALIGNED}.TextGrid")]
    assert report("align takes --lang cmn -o takes")["aligned"] == 1
    assert before.items() <= contents("takes").items()


def test_draft_knows_the_takes_that_it_finished():
    """The command does not exist, so the run fails if any take is made again."""
    ids = rows_by_id("takes/prompts.tsv").keys()
    command = "synthetic-speaker {text} {output}"
    draft = report(f"draft takes/prompts.tsv --lang cmn -o takes --command '{command}'")
    assert (set(draft["reused"]), draft["foreign"]) == (ids - {CORRECTED}, [CORRECTED])


def test_a_new_script_keeps_the_recorded_prompts_and_the_added_column():
    before = rows_by_id("takes/prompts.tsv")
    report("script takes --lang cmn --have takes/voice.wavebank -o takes/prompts.tsv")
    after = rows_by_id("takes/prompts.tsv")
    for prompt_id, row in before.items():
        assert row.items() <= after[prompt_id].items()


def test_a_prompt_keeps_the_id_under_which_it_was_recorded():
    report("script takes --lang cmn --cover tones -o new.tsv")
    old, new = (
        {row["text"]: prompt_id.partition("-")[0] for prompt_id, row in rows_by_id(script).items()}
        for script in ("takes/prompts.tsv", "new.tsv")
    )
    assert (shared := old.keys() & new.keys())
    assert {text: new[text] for text in shared} == {text: old[text] for text in shared}


def test_a_batch_goes_on_in_the_folder_of_an_earlier_run():
    """A new release makes each file again, because its sound may be better."""
    line = "batch takes/voice.wavebank inputs/floors.csv --rule floor --format ulaw -o replies"
    first, second = report(f"{line} --workers 1"), report(f"{line} --workers 1")
    assert first["written"] + first["kept"] == second["kept"] == 1


@pytest.mark.parametrize("line", ["studio takes --lang cmn", "listen run takes/listening/ab"])
def test_a_page_opens_on_the_folder_and_changes_nothing(files, line):
    before = contents("takes")
    with serving(f"{line} --no-browser", files) as server:
        page = server.request("GET /")
        server.stop()
    assert (page.status, page.headers.get_content_type()) == (200, "text/html")
    assert before.items() <= contents("takes").items()


def test_the_stored_bank_speaks_from_the_takes_that_it_was_built_from():
    voice = huiyin.load_voice("takes/voice.wavebank")
    assert [takes_for(voice, floor)[0]["recording"] for floor in (2, 3)] == [UNBANNED, CORRECTED]


@pytest.mark.parametrize(
    ("bank", "rule", "slots", "hertz"),
    [
        ("version1", "r", {"o": "a", "v": 3}, 1575),
        ("parts-cmn", "digits", {"v": "2"}, 1000),
        ("parts-yue", "digits", {"v": "3"}, 1175),
    ],
    ids=["format 1", "format 2 in Opus", "format 2 in FLAC"],
)
def test_a_stored_bank_gives_back_the_sound_that_went_in(bank, rule, slots, hertz):
    """Each syllable of these banks is a sine wave of its own frequency."""
    speech = huiyin.load_voice(f"banks/{bank}.wavebank").say(rule, slots)
    last = speech.explain()[-1]
    spectrum = np.abs(np.fft.rfft(speech.samples[last["start"] : last["stop"]], speech.rate))
    assert np.argmax(spectrum) == pytest.approx(hertz, abs=2)


@pytest.mark.parametrize("model", ["trees", "factors", "patterns"])
def test_a_stored_model_of_prosody_still_sets_the_targets(model):
    def costs(bank):
        takes = huiyin.load_voice(bank, select="viterbi").say("r", {"o": "a"}).explain()
        return [take["costs"]["prosody"] for take in takes]

    copy_without_model(f"banks/{model}.wavebank", "plain.wavebank")
    assert costs(f"banks/{model}.wavebank") != costs("plain.wavebank")


def copy_without_model(source, target):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        new.writestr("manifest.json", json.dumps(manifest | {"model": None}))
        for name in old.namelist():
            if not name.startswith(("manifest.json", "model/")):
                new.writestr(name, old.read(name))


def test_a_stored_model_of_breaks_still_ends_phrases():
    """The model ends a phrase after 可以, so 以 keeps its third tone. By rule it would rise."""
    voice = huiyin.load_voice("banks/breaks.wavebank", fallback="general")
    spoken = describe_utterance(voice.say_text("老板可以选择。").utterance)
    assert spoken["syllables"] == "lao2 ban3 ke2 yi3 xuan3 ze2"


def test_a_bank_of_format_3_keeps_its_sound_effect_decays_and_room_tone():
    """The chime is 0.1 s of 1,000 Hz. The take of 楼 has 1,990 samples between its cuts."""
    voice = huiyin.load_voice("banks/shop-cmn.wavebank")
    speech = voice.say("floor", {"v": 2})
    number, floor_word = speech.explain()
    assert (number["recording"], floor_word["recording"]) == ("2", "lou")
    spectrum = np.abs(np.fft.rfft(speech.samples[: number["start"]], speech.rate))
    assert np.argmax(spectrum) == pytest.approx(1000, abs=2)
    assert len(speech.samples) - floor_word["start"] > 1990 + 500

    speech = voice.say_text('<speak>一<break time="2s"/>二</speak>')
    middle = len(speech.samples) // 2
    assert 1 < speech.samples[middle - 2000 : middle + 2000].std() < 100


def test_a_library_builds_again_and_stays_a_library():
    report("build library --grammar grammars/shop --lang cmn -o new.wavebank")
    takes = huiyin.load_voice("new.wavebank").say("floor", {"v": 1}).explain()
    assert [take["recording"] for take in takes] == ["1", "lou"]

    before = rows_by_id("library/prompts.tsv")
    shutil.copy("library/1.flac", "7.flac")
    report("import library 7.flac --lang cmn")
    after = rows_by_id("library/prompts.tsv")
    assert (after.pop("7")["text"], after) == ("七", before)


@pytest.mark.parametrize("cuts", ["cuts.TextGrid", "cuts.txt"])
def test_stored_cuts_import_the_span_that_they_mark(cuts):
    Path("cut").mkdir()
    shutil.copy("inputs/one-prompt.tsv", "cut/prompts.tsv")
    [take] = report(f"import cut takes/{CORRECTED}.wav --lang cmn --cuts cuts/{cuts}")["imported"]
    assert (take["id"], take["start"], take["stop"]) == (CORRECTED, 0, 1.1)


def test_a_script_in_a_workbook_keeps_its_prompts():
    Path("cuts/own.txt").write_text("0\t1\t三楼向下。\n", "utf-8")
    imported = report(f"import scripts takes/{CORRECTED}.wav --lang cmn --cuts cuts/own.txt")
    assert [take["id"] for take in imported["imported"]] == ["p620cba44b7"]
    assert imported["missing"] == ["p6db98505a9", "p962ff88803", "pf3922b42b8"]
