"""Converting Jyutping to IPA for the draft voice's model, which was not trained on Cantonese.

In the tables, each token is followed by the number of 25 ms frames for which it is heard.
"""

from huiyin.draft.accents.accent import Accent, IpaSyllable, spellings
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap

_ONSETS = spellings(
    "b=p2 p=p2ʰ2 m=m2 f=f3 d=t2 t=t2ʰ2 n=n1 l=l2 g=k2 k=k2ʰ2 ng=ŋ1 h=h3 "
    "gw=k2w2 kw=k2ʰ2w2 w=w2 z=ʦ2 c=ʦ2ʰ2 s=s4 j=j2"
)
_PALATAL_ONSETS = spellings("z=ʨ2 c=ʨ2ʰ2")
"""The affricates before a rounded front vowel. Without them, 出 is heard as 七."""
_VOWELS = spellings("aa=ä a=ʌ e=ɛ i=i o=ɔ u=ɷ oe=ɞ eo=ɵ yu=y")
_BLENDS = {"ä": "ɑa", "ɷ": "uo", "ɞ": "œɜ", "ɵ": "ʊøo", "ɘ": "œo"}
"""The vowels whose formants lie between those of the model's tokens, with the tokens to mix."""
_SHORT_VOWELS = ("a", "eo")
_CODAS = spellings("i=i u=u m=m n=n ng=ŋ p=p t=t k=k")
_IRREGULAR_RIMES = spellings(
    "ei=ˈ2e3i3 ou=ˈ2o3ʊ3 eoi=ˈ2ɘ3y3 ing=ˈ2e3ŋ3 ik=ˈ1ɪ2k3 ung=ˈ2ʊ3ŋ3 uk=ˈ1ʊ2k3 "
    "aai=ˈ1ä4ä3ɪ1 aau=ˈ1ä4ä3u1 aat=ˈ1ä3ä2ə1t2"
)
"""After a length mark the model glides at once, so 買 would be 米. A doubled vowel is held."""
_HUM = "m1", "ʌ0m0m3m3m3ˈ0ʊ0m0"
"""The onset and rime of 五 and 唔. The model needs vowels beside a nasal, so they get no time."""


def _phones(syllable: Syllable) -> IpaSyllable:
    is_hummed = syllable.rime in ("m", "ng")
    onsets = _ONSETS | _PALATAL_ONSETS if syllable.rime[:2] in ("oe", "eo", "yu") else _ONSETS
    onset, rime = _HUM if is_hummed else (onsets.get(syllable.onset, ""), _rime(syllable.rime))
    onset_frames, rime_frames = (tuple(map(int, each[1::2])) for each in (onset, rime))
    return IpaSyllable(
        onset[::2], rime[::2], sum(rime_frames), onset_frames + rime_frames, is_hummed
    )


def _rime(spelling: str) -> str:
    if spelling in _IRREGULAR_RIMES:
        return _IRREGULAR_RIMES[spelling]
    nucleus = max(filter(spelling.startswith, _VOWELS), key=len)
    vowel, coda = _VOWELS[nucleus], _CODAS.get(spelling.removeprefix(nucleus))
    if coda is None:
        return f"ˈ2{vowel}4ː2"
    if nucleus not in _SHORT_VOWELS and coda == "k":  # Only the glide to it tells 百 from 八.
        return f"ˈ1{vowel}3ː1ɣ1k2"
    if nucleus not in _SHORT_VOWELS:
        return f"ˈ1{vowel}3ː2{coda}2"
    if coda in "ptk":
        return f"ˈ1{vowel}3{coda}3"
    return f"ˈ2{vowel}3{coda}3" if coda in "iu" else f"ˈ1{vowel}2{coda}4"


CANTONESE_ACCENT = Accent(
    speaker="hf_beta:3,zm_yunyang",
    phones=_phones,
    contours={
        1: (5.5, 5.5),
        2: (2.2, 2.2, 3.9, 5.7),
        3: (3.4, 3.2),
        4: (1.4, 0.3, -0.4),
        5: (1.8, 1.9, 2.8, 3.7),
        6: (2.7, 1.9),  # With a lower start, 賣 is heard as 買.
    },
    semitones_per_step=2.2,
    final_semitones={Gap.PAUSE: 0, Gap.SENTENCE: -1, Gap.QUESTION: 2.5},
    revision=7,
    blends=_BLENDS,
)
