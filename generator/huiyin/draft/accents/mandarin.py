"""Converting Pinyin to the IPA that the draft voice's model was trained on."""

from huiyin.draft.accents.accent import Accent, IpaSyllable, spellings
from huiyin.language.mandarin.spellings import pinyin_final
from huiyin.language.syllable import Syllable
from huiyin.language.words import Gap

_ONSETS = spellings(
    "b=p p=pʰ m=m f=f d=t t=tʰ n=n l=l g=k k=kʰ h=x j=ʨ q=ʨʰ x=ɕ zh=ꭧ ch=ꭧʰ sh=ʂ r=ɻ z=ʦ c=ʦʰ s=s"
)
# The tone mark goes where the * is.
_RIMES = spellings(
    "a=a* ai=ai* an=a*n ang=a*ŋ ao=au* e=ɤ* ei=ei* en=ə*n eng=ə*ŋ er=ɚ* o=wo* ong=ʊ*ŋ ou=ou* "
    "i=i* ia=ja* ian=jɛ*n iang=ja*ŋ iao=jau* ie=je* in=i*n ing=i*ŋ io=jɔ* iong=jʊ*ŋ iu=jou* "
    "u=u* ua=wa* uai=wai* uan=wa*n uang=wa*ŋ ueng=wə*ŋ ui=wei* un=wə*n uo=wo* "
    "v=y* van=ɥɛ*n ve=ɥe* vn=y*n m=m* n=n* ng=ŋ* ɨ=ɨ*"
)
_TONE_MARKS = {1: "→", 2: "↗", 3: "↓", 4: "↘", 5: ""}


def _phones(syllable: Syllable) -> IpaSyllable:
    onset, rime = syllable.onset, pinyin_final(syllable)
    if rime == "o" and not onset:
        ipa = "ɔ*"
    else:
        ipa = _RIMES.get(rime) or _RIMES[syllable.rime.removesuffix("r")]
    if syllable.has_erhua and "ɚ" not in ipa:
        ipa = ipa.removesuffix("n") + "ɻ"
    frames = 5 if syllable.tone == 5 else 7 if len(ipa) <= 3 else 8
    return IpaSyllable(_ONSETS.get(onset, ""), ipa.replace("*", _TONE_MARKS[syllable.tone]), frames)


MANDARIN_ACCENT = Accent(
    speaker="zm_yunyang:2,hf_beta",
    phones=_phones,
    contours={
        1: (5, 5),
        2: (2.7, 2.7, 4, 5.2),
        3: (1.4, 0.6, 0.4),
        4: (5.4, 4.3, 2.9, 1.8),
        5: (3, 2.3),
    },
    semitones_per_step=2.4,
    final_semitones={Gap.PAUSE: 0, Gap.SENTENCE: -2, Gap.QUESTION: 3},
    revision=5,
    own_pace=0.85,
    own_pitch=0.1,
)
