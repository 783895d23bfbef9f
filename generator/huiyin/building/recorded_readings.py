"""Keeping the readings that a script was recorded in, after Huiyin has come to read a word better.

Otherwise a new build of old recordings would lack the word's new syllable, and could not say it.
"""

from collections.abc import Collection, Iterator
from itertools import islice

from huiyin.language import Dialect
from huiyin.language.characters import HAN, simplified
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.words import ForeignPhrase, Phrase, Role, Word
from huiyin.messages import tr
from huiyin.text.lexicon import Lexicon


class RecordedReadings:
    """The characters and syllables of some prompts, which can amend a grammar's fixed text."""

    def __init__(self, prompts: Collection[Prompt], dialect: Dialect) -> None:
        self._dialect = dialect
        self._characters = ""
        self._syllables: list[Syllable] = []
        """The spoken syllable of each of `_characters`."""
        self._foreign = {prompt.foreign for prompt in prompts}
        self._letters = ""
        """The Latin letters of each prompt, on a line of their own."""
        for prompt in (each for each in prompts if not each.foreign):
            self._letters += _letters_of(prompt.text) + "\n"
            if len(characters := _characters_of(prompt.text)) == len(prompt.syllables):
                self._characters += characters
                self._syllables += prompt.syllables
        self.kept: dict[str, str] = {}
        """For each phrase that was amended, what differs: "ceng2 for zeng1"."""

    def amended(self, phrase: Phrase, lexicon: Lexicon) -> Phrase:
        """Return a phrase as it was recorded, unless a take agrees with it.

        The words that `lexicon` sets stay as they are.
        """
        characters = _characters_of(phrase.text)
        ours = [
            each for word in phrase.words for each in zip(word.syllables, word.roles, strict=True)
        ]
        if len(characters) != len(ours) or len(ours) < 2:
            return phrase
        is_set = {index for span, _ in lexicon.matches(phrase.text) for index in span}
        indices = [found.start() for found in HAN.finditer(phrase.text)]
        options = [
            {
                at: said
                for at, said in self._changes(characters, ours, start)
                if indices[at] not in is_set
            }
            for start in self._places_of(characters)
        ]
        if not options or not all(options):
            return phrase
        changes = options[0]
        self.kept[phrase.text] = ", ".join(
            tr("{new} for {old}", new=new, old=ours[at][0]) for at, new in changes.items()
        )
        syllables = (changes.get(at, syllable) for at, (syllable, _) in enumerate(ours))
        words = (
            w._replace(syllables=tuple(islice(syllables, len(w.roles))), cited=())
            for w in phrase.words
        )
        return phrase._replace(words=tuple(words))

    def spells(self, phrase: ForeignPhrase, is_named: bool) -> bool:
        """Return whether an English phrase stays spelled, because a take has it so."""
        if is_named or phrase in self._foreign or _letters_of(phrase.text) not in self._letters:
            return False
        self.kept[phrase.text] = tr("it is spelled")
        return True

    def _places_of(self, characters: str) -> Iterator[int]:
        start = -1
        while (start := self._characters.find(characters, start + 1)) >= 0:
            yield start

    def _changes(
        self, characters: str, ours: list[tuple[Syllable, Role]], start: int
    ) -> Iterator[tuple[int, Syllable]]:
        """Yield each index at which a take has another of the character's readings, with that one.

        What sandhi could have made of our reading is no change. The last syllable's neighbour is
        not known, so it may have any spoken form.
        """
        dialect = self._dialect
        syllables, roles = zip(*ours, strict=True)
        *inner, _ = dialect.sandhi(Word(syllables, roles), None)
        forms = [*zip(syllables, inner, strict=False), tuple(dialect.spoken_forms(syllables[-1]))]
        for at, said in enumerate(self._syllables[start : start + len(ours)]):
            is_other = roles[at] in (Role.PLAIN, Role.ORDINAL) and said not in forms[at]
            if is_other and str(said) in dialect.dictionary.readings(characters[at]):
                yield at, said


def _characters_of(text: str) -> str:
    return "".join(HAN.findall(simplified(text)))


def _letters_of(text: str) -> str:
    return "".join(each for each in text.upper() if each.isascii() and each.isalpha())
