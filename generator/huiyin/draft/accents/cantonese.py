"""Converting Jyutping to IPA for the draft voice's model, which was not trained on Cantonese."""

from huiyin.draft.accents.accent import Accent, IpaSyllable, spellings
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap

_ONSETS = spellings(
    "b=p p=pʰ m=m f=f d=t t=tʰ n=n l=l g=k k=kʰ ng=ŋ h=h gw=kw kw=kʰw w=w z=ʦ c=ʦʰ s=s j=j"
)
_VOWELS = spellings("aa=ɑː a=ʌ e=ɛː i=iː o=ɔː u=uː oe=œː eo=ʊ yu=yː")
_CODAS = spellings("i=i u=u m=m n=n ng=ŋ p=p t=t k=k")
_IRREGULAR_RIMES = spellings("ei=ei ou=ou eoi=øy ing=eŋ ik=ɪk ung=ʊŋ uk=ʊk m=ʊm ng=ʊm")


def _phones(syllable: Syllable) -> IpaSyllable:
    rime = _IRREGULAR_RIMES.get(syllable.rime)
    if rime is None:
        vowel = max(filter(syllable.rime.startswith, _VOWELS), key=len)
        rime = _VOWELS[vowel] + _CODAS.get(syllable.rime.removeprefix(vowel), "")
    is_short, is_hummed = "ː" not in rime and len(rime) > 1, syllable.rime in ("m", "ng")
    rime_ms = 175 if is_short and rime[-1] in "ptk" else 225
    return IpaSyllable(_ONSETS.get(syllable.onset, ""), f"ˈ{rime}", rime_ms, is_hummed, is_short)


CANTONESE_ACCENT = Accent(
    speaker="hf_alpha",
    phones=_phones,
    contours={
        1: (5.5, 5.5),
        2: (2.2, 2.2, 3.9, 5.7),
        3: (3.3, 3.1),
        4: (1.4, 0.3, -0.4),
        5: (1.8, 1.9, 2.8, 3.7),
        6: (2.2, 1.8),
    },
    semitones_per_step=2.2,
    final_semitones={Gap.PAUSE: 0, Gap.SENTENCE: -1, Gap.QUESTION: 2.5},
    revision=4,
)
