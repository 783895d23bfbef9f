"""Hold recorded syllables out of a speaker's bank, make them, and compare them with the real ones.

Both banks say the same names and addresses. At least 40% of each sentence's syllables are made.
"""

import argparse
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from random import Random
from time import perf_counter
from unittest.mock import patch

import numpy as np

from benchmarks.intelligibility import share
from benchmarks.quality import scores, with_interval
from benchmarks.recogniser import Recogniser
from benchmarks.tones import contours, nearest
from huiyin import build_voice, load_voice, make_script
from huiyin.audio.pitch import hertz
from huiyin.audio.sound import Sound, from_pcm, read_sound, write_wav
from huiyin.building.build import wavebank_of
from huiyin.building.clips import Packing
from huiyin.building.making import clips, grafting
from huiyin.building.making.targets import Target
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language import Dialect, dialect_named
from huiyin.language.numerals import numerals_of
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import EDGE, Utterance, utter
from huiyin.messages import tr_later
from huiyin.prosody.contours import PLACES, contours_of
from huiyin.recording.folder import SCRIPT_NAME, sound_paths
from huiyin.recording.review import Review, review_folder
from huiyin.recording.takes import Fault
from huiyin.script.general import syllables_of
from huiyin.script.prompts import read_prompts
from huiyin.synthesis.gaps import Repertoire
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import method_for
from huiyin.synthesis.speech import Speech, placements_of
from huiyin.text.free_text import read_free_text
from huiyin.text.lexicon import Lexicon
from huiyin.text.likely import likely_name
from huiyin.text.names import read_name
from huiyin.wavebank.bank import Wavebank
from huiyin.wavebank.storage import load_wavebank, wavebank_bytes
from testbed.hearing import mistakes, syllables_in

SEED = 2026
_PLACES = {
    "cmn": (
        "北京 上海 天津 重庆 广州 深圳 南京 杭州 武汉 成都 西安 长沙 郑州 青岛 大连 厦门 苏州 合肥 "
        "昆明 南昌 福州 济南 太原 兰州 贵阳 南宁 沈阳 长春 无锡 宁波 温州 东莞 佛山 洛阳 烟台",
        "人民 解放 中山 建设 和平 新华 文化 胜利 长江 黄河 青年 朝阳 光明 幸福 团结 友谊 迎宾 滨江 "
        "学院 工业 花园 东风 红旗 延安 复兴 民生 永安 太平 金山 南湖 西山 北海 科技 体育 前进 凤凰",
        "路 街 大道 大街 小区 广场 中心 公园",
    ),
    "yue": (
        "中環 灣仔 北角 柴灣 旺角 佐敦 紅磡 觀塘 藍田 沙田 大埔 粉嶺 上水 元朗 屯門 荃灣 葵涌 青衣 "
        "東涌 西貢 金鐘 太子 銅鑼灣 尖沙咀 深水埗 黃大仙 將軍澳 天水圍 馬鞍山 香港仔",
        "彌敦 皇后 德輔 英皇 廣東 上海 青山 大河 長沙 荔枝 康寧 協和 安泰 富榮 金龍 寶林 海濱 "
        "興華 永樂 福來 民生 建業 翠屏 麗晶 華明 漢口 柯士甸 軒尼詩",
        "道 街 花園 大廈 中心 廣場",
    ),
}
"""Towns, the names of streets, and their kinds. An address has one of each."""
_NAMES = (
    '<grammar><rule name="call"><name>name</name><number max="20">room</number></rule></grammar>'
)
_MINUTES = {"cmn": 5, "yue": 7}
_LEAST_MADE, _HELD_OUT_SHARE = 0.4, 0.4
_SENTENCES_HEARD_TOGETHER = 4


def sentences_for(recorded: set[Syllable], dialect: Dialect, chance: Random) -> Iterator[Utterance]:
    """Yield a name and an address, again and again, of which every syllable is recorded."""
    while True:
        address = "".join(chance.choice(each.split()) for each in _PLACES[dialect.code])
        name = read_name(likely_name(dialect, chance), dialect, Lexicon(dialect))
        said = utter([*name, *read_free_text(f"，{address}。", dialect)], dialect)
        if recorded.issuperset(said.syllables):
            yield said


def without(review: Review, held_out: set[Syllable]) -> Review:
    """Return a review in which every take of these syllables is banned."""
    faults = {
        recording: own
        + [
            Fault("banned", tr_later(""), range(n, n + 1), flags=False)
            for n, label in enumerate(recording.labels)
            if label.syllable in held_out
        ]
        for recording, own in review.faults.items()
    }
    return replace(review, faults=faults)


def by_world(donor: grafting.Donor, target: Target, lead: float, stretch: float) -> np.ndarray:
    """Do what `grafting.retuned` does, with the vocoder WORLD (Morise and others 2016)."""
    import pyworld

    samples, rate, (first, last) = donor.excerpt.samples.astype(float), donor.rate, donor.rime
    pitch, times = pyworld.harvest(samples, rate)
    envelope = pyworld.cheaptrick(samples, pitch, times, rate)
    noise = pyworld.d4c(samples, pitch, times, rate)
    frames = (np.arange(len(times) * stretch + 1) / stretch).astype(int).clip(0, len(times) - 1)
    places = np.interp(times[frames] * rate, (first - lead * (last - first), last + 1), (0, 1))
    wanted = hertz(np.interp(places, PLACES, contours_of(target.pitch))) * (pitch[frames] > 0)
    made = pyworld.synthesize(wanted, envelope[frames], noise[frames], rate)
    return np.resize(made, round(len(samples) * stretch)).astype(np.float32)


def sound_of(speech: Speech) -> Sound:
    return Sound(from_pcm(speech.samples), speech.rate)


def misheard(speeches: Sequence[Speech], dialect: Dialect) -> np.ndarray:
    """Return the percentage of syllables that Whisper mishears in each group of sentences."""
    size = _SENTENCES_HEARD_TOGETHER
    groups = [speeches[n : n + size] for n in range(0, len(speeches), size)]
    sounds = (
        Sound(np.concatenate([np.pad(from_pcm(s.samples), s.rate // 4) for s in g]), g[0].rate)
        for g in groups
    )
    rates = []
    for group, heard in zip(groups, Recogniser().transcribe(sounds), strict=True):
        said = [str(each)[:-1] for speech in group for each in speech.utterance.syllables]
        edits = list(mistakes(said, syllables_in(heard, dialect)))
        rates.append(100 * min(len(edits) / len(said), 1))
    return np.array(rates)


def right_tones(speeches: Sequence[Speech], among: set[Syllable], means: dict) -> list[bool]:
    """Return whether each use of some syllables is nearest to its own tone's mean contour."""
    right = []
    for speech in speeches:
        singles = (v for p in placements_of(speech) for v in p.choice.run.wanted.by_syllable())
        inner = (each.unit.syllables[0] for each in singles if each.right_tone != EDGE)
        for syllable, (tone, contour) in zip(inner, contours(speech, False), strict=True):
            right += [nearest(contour, means) == tone] * (syllable in among)
    return right


def likeness(sounds: Sequence[Sound], recordings: Sequence[Sound]) -> np.ndarray:
    """Return the cosine of each sound's Resemblyzer embedding with that of the speaker."""
    from resemblyzer import VoiceEncoder, preprocess_wav

    def heard(sounds: Sequence[Sound]) -> list[np.ndarray]:
        return [preprocess_wav(sound.samples, sound.rate) for sound in sounds]

    encoder = VoiceEncoder("cpu", verbose=False)
    speaker = encoder.embed_speaker(heard(recordings))
    return np.array([encoder.embed_utterance(each) @ speaker for each in heard(sounds)])


def spoken_by(bank: Wavebank, sentences: Sequence[Utterance]) -> list[Speech]:
    return list(map(Pipeline([bank], method_for(bank, None, None, repair=True)).speak, sentences))


def report(review: Review, dialect: Dialect, options: argparse.Namespace) -> None:
    grammar, chance = CompiledGrammar("", dialect, {}), Random(options.seed)
    whole = wavebank_of(review, grammar, Packing(is_recorded_only=True)).bank
    recorded = {syllable for clip in whole.clips for syllable in clip.variant.unit.syllables}
    others = sorted(recorded - numerals_of(dialect).keys())
    held_out = set(chance.sample(others, round(_HELD_OUT_SHARE * len(others))))
    review = without(review, held_out)
    rest = wavebank_of(review, grammar, Packing(is_recorded_only=True)).bank
    start = perf_counter()
    retuned = by_world if options.world else grafting.retuned
    with (
        patch.object(grafting, "retuned", retuned),
        patch.multiple(clips, recall=lambda _: None, remember=lambda *_: None),
    ):
        bank = wavebank_of(review, grammar, Packing()).bank
    megabytes = (len(wavebank_bytes(bank)) - len(wavebank_bytes(rest))) / 1e6
    print(
        f"{len(bank.made_syllables):,} made in {perf_counter() - start:.0f} s, {megabytes:.1f} MB"
    )

    made = held_out.intersection(bank.made_syllables)
    print(f"{len(made)} of the {len(held_out)} that were held out could be made")
    drawn = sentences_for(recorded - held_out | made, dialect, chance)
    enough = (s for s in drawn if np.mean([each in made for each in s.syllables]) >= _LEAST_MADE)
    sentences = list(islice(enough, options.sentences))
    print(f"{np.mean([s in made for each in sentences for s in each.syllables]):.0%} are made")
    real, ours = spoken_by(whole, sentences), spoken_by(bank, sentences)
    found = [each for speech in real for each in contours(speech, False) if each[1] is not None]
    means = {tone: np.mean([c for t, c in found if t == tone], axis=0) for tone, _ in found}
    for name, speeches in ("Recorded", real), ("Made", ours):
        print(f"{name} tones right: {share(right_tones(speeches, made, means))}")

    paths = chance.sample(sorted(sound_paths(review.folder).values()), 40)
    own = [read_sound(path) for path in paths]
    print(f"Likeness of other recordings: {with_interval(likeness(own[20:], own[:20]))}")
    for name, measure in [
        ("Likeness", lambda speeches: likeness(list(map(sound_of, speeches)), own[:20])),
        ("Distill-MOS", lambda speeches: scores(map(sound_of, speeches))),
        *[("Misheard, in %", lambda speeches: misheard(speeches, dialect))] * options.hears,
    ]:
        before, after = measure(real), measure(ours)
        change = with_interval(after - before, "+")
        print(
            f"{name}: {before.mean():.2f} recorded, {after.mean():.2f} made, {change}", flush=True
        )


def report_script(dialect: Dialect) -> None:
    """Have the synthetic voice `general` read a short script for names, and build a voice of it."""
    with tempfile.TemporaryDirectory() as name:
        folder, lang = Path(name), dialect.code
        (grammar := folder / "grammar.xml").write_text(_NAMES, "utf-8")
        script = make_script(grammar, folder / SCRIPT_NAME, lang=lang, minutes=_MINUTES[lang])
        reader = load_voice("general", lang=lang)
        for prompt in read_prompts(folder / SCRIPT_NAME, dialect):
            speech = reader.say_text(prompt.text)
            write_wav(folder / f"{prompt.id}.wav", np.pad(speech.samples, 8000), speech.rate)
        built = build_voice(folder, folder / "bank", lang=lang, grammar=grammar)
        repertoire = Repertoire([load_wavebank(folder / "bank")])
    everything = syllables_of(dialect)
    others = everything - repertoire.recorded - repertoire.made
    lacking = sorted(each for each in others if not repertoire.has(each))
    print(f"{script['minutes']} minutes, with {len(built['flagged'])} takes flagged")
    print(f"Of {len(everything):,} syllables, {len(everything & repertoire.made):,} are made,")
    print(f"{len(others) - len(lacking)} have a stand-in, and these can't be said:", *lacking)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("corpus", type=Path, nargs="?", help="without one, a short script is read and built")
    add("--lang", default="cmn")
    add("--sentences", type=int, default=48)
    add("--seed", type=int, default=SEED, help="when tuning, avoid the default")
    add("--world", action="store_true", help="retune with WORLD instead of PSOLA")
    add("--no-whisper", dest="hears", action="store_false")
    options = parser.parse_args()
    dialect = dialect_named(options.lang)
    if options.corpus:
        report(review_folder(options.corpus, dialect), dialect, options)
    else:
        report_script(dialect)


if __name__ == "__main__":
    main()
