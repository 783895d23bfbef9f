"""Changing a script's file. No recording loses its prompt, and no id comes to mean another text."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from huiyin.files.access import updating
from huiyin.grammar.rules import CompiledGrammar
from huiyin.language.prompt import Prompt
from huiyin.recording.folder import retired_path, sound_paths
from huiyin.recording.transcript import pronounced_if_possible
from huiyin.script.prompts import read_notes, read_prompts, write_prompts
from huiyin.workflow.tally import Tally


class GrowingScript:
    """A script that is to be added to. Its retired prompts are in a second file beside it."""

    def __init__(self, path: Path, grammar: CompiledGrammar, *, keeps_unread: bool = True) -> None:
        """Without `keeps_unread`, the prompts that have no take are all retired."""
        self._path, self._grammar, self._keeps_unread = path, grammar, keeps_unread
        self.recorded = set(sound_paths(path.parent) if path.parent.is_dir() else ())
        with updating(path):
            self._listed, retired = map(self._rows_in, (path, retired_path(path)))
        self._rows = self._listed | {id: p for id, p in retired.items() if id not in self._listed}

    @cached_property
    def kept(self) -> list[Prompt]:
        """The prompts that are of use, with their syllables. A retired take may be so again."""
        candidates = [
            pronounced_if_possible(prompt, self._grammar.dialect)
            for id, prompt in self._rows.items()
            if id in self.recorded or (self._keeps_unread and id in self._listed)
        ]
        retired = Tally(candidates, self._grammar).retired(self.recorded)
        return [prompt for prompt in candidates if prompt.id not in retired]

    @property
    def retired(self) -> list[str]:
        """The ids of the prompts that leave the script."""
        kept = {prompt.id for prompt in self.kept}
        return [id for id in self._listed if id not in kept]

    def write(self, new: Sequence[Prompt]) -> list[Prompt]:
        """Write the kept prompts and then the new ones, and return those with the ids they got."""
        rows = {prompt.id: self._rows[prompt.id] for prompt in self.kept}
        added = [each for each in with_free_ids(new, self._rows.values()) if each.id not in rows]
        rows |= {prompt.id: prompt for prompt in added}
        retired = [prompt for id, prompt in self._rows.items() if id not in rows]
        notes = read_notes(second := retired_path(self._path)) | read_notes(self._path)
        # A crash between the writes may leave a prompt in both files, but never in neither.
        if leaving := [
            self._rows[id] for id in self._rows if id not in rows or id not in self._listed
        ]:
            write_prompts(leaving, second, notes)
        write_prompts(rows.values(), self._path, notes)
        if not retired:
            second.unlink(missing_ok=True)
        elif retired != leaving:
            write_prompts(retired, second)
        return added

    def _rows_in(self, path: Path) -> dict[str, Prompt]:
        rows = read_prompts(path, self._grammar.dialect) if path.is_file() else []
        return {prompt.id: prompt for prompt in rows}


def with_free_ids(prompts: Sequence[Prompt], earlier: Iterable[Prompt]) -> list[Prompt]:
    """Rename each prompt whose id an earlier one has for another reading, by adding an x.

    An id is made from the text alone, so a corrected reading would otherwise get the old take.
    """
    taken, renamed = {prompt.id: prompt for prompt in earlier}, []
    own = {prompt.id for prompt in prompts}
    for prompt in prompts:
        id = prompt.id
        while (other := taken.get(id)) and other.syllables not in ((), prompt.syllables):
            id += "x"
            while id in own:
                id += "x"
        renamed.append(taken.setdefault(id, replace(prompt, id=id)))
    return renamed
