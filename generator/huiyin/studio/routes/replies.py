"""The routes of the Replies page, which writes the grammar."""

import asyncio
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, HTTPException, Request, Response
from pydantic import AfterValidator, BaseModel

from huiyin.authoring.editing import GrammarEditor
from huiyin.authoring.new import A_LOG, SourceKind, outline_of
from huiyin.authoring.outline import Outline, SlotType
from huiyin.authoring.rule_parts import RulePart
from huiyin.authoring.sources import MOST_MEGABYTES, replies_file_in
from huiyin.authoring.writing import grammar_text, without_controls
from huiyin.errors import HuiyinError
from huiyin.language.utterance import utter
from huiyin.messages import reader_language, tr
from huiyin.recording.cache import digest
from huiyin.serving.responses import json_response
from huiyin.studio.survey import SLOT_FORMS, Survey
from huiyin.studio.words import as_spelled, reading_choices
from huiyin.studio.workspace import Workspace
from huiyin.synthesis.loading import general_bank
from huiyin.synthesis.pipeline import Pipeline
from huiyin.synthesis.settings import BY_FEATURES
from huiyin.text.fixed_text import read
from huiyin.text.lexicon import Lexicon

PREFIX, MOST_BYTES = "/api/replies", MOST_MEGABYTES << 20
_TYPED = Path("replies.txt")
"""The name that stands for typed replies, where a file's would be."""
_MOST_TYPED_TEMPLATES = 20
"""Up to this many typed lines are templates even with no slots, unless they are about callers."""
_MOST_SURVEYS, _MOST_LISTED = 4, 100

XmlText = Annotated[str, AfterValidator(without_controls)]


class Typed(BaseModel):
    text: XmlText
    kind: SourceKind | None = None


class Rewording(BaseModel):
    rule: str
    name: XmlText
    template: XmlText | None = None
    parts: list[RulePart] = []


class SlotForm(BaseModel):
    rule: str
    slot: str
    name: XmlText | None = None
    """The slot's new name, if it is to have one."""
    kind: str
    attributes: dict[str, XmlText]
    items: list[tuple[XmlText, XmlText]] = []


class Settling(BaseModel):
    word: XmlText
    say: XmlText | None
    """The word's syllables, or `None` to take it out of the lexicon."""


class _Replies:
    """Reads and changes a workspace's grammar. A change that would break it is refused."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._file = workspace, workspace.grammar_file
        self._surveys: dict[str, Survey] = {}

    def described(self) -> dict[str, object]:
        with self._workspace.lock:
            fields = {"version": self._file.version(), "canUndo": self._file.can_undo}
            fields |= {"editable": self._file.is_editable, "file": str(self._file.path)}
            return fields | self._surveyed(self._file.text())

    def previewed(self, typed: Typed) -> dict[str, object]:
        with self._workspace.lock:
            text, outline = self._with_added(self._outline_typed(typed), _TYPED.name)
            names = [rule.name for rule in outline.rules]
            return self._surveyed(text if names else None, names) | _findings(outline)

    def add_typed(self, typed: Typed) -> dict[str, object]:
        return self._add(self._outline_typed(typed), "the studio")

    def add_file(self, data: bytes, name: Path, kind: SourceKind | None) -> dict[str, object]:
        file = replies_file_in(data, name)
        outline, lines, _ = outline_of(file, name, self._workspace.dialect, kind)
        return self._add(outline, A_LOG if lines else name.name)

    def edit(
        self, version: str, *changes: Callable[[GrammarEditor], str], rule: str = ""
    ) -> dict[str, object]:
        """Make some changes, unless what the page showed has since changed.

        `version` is that of the file or, from a form that may have been open for long, of `rule`.
        """
        with self._workspace.lock:
            text = self._file.text()
            if text is None or version not in (
                self._file.version(),
                self._survey(text)[1].version_of(rule),
            ):
                raise _changed()
            for change in changes:
                text = change(GrammarEditor(text, self._file.path, self._workspace.dialect))
            self._save(text)
            return self.described()

    def undo(self) -> dict[str, object]:
        with self._workspace.lock:
            self._file.undo()
            return self.described()

    def survey(self, key: str) -> Survey:
        """Return the survey that a page is showing."""
        self.described()  # After a restart, this makes the saved grammar's survey again.
        if not (found := self._surveys.get(key)):
            raise _changed()
        return found

    def _outline_typed(self, typed: Typed) -> Outline:
        text = replies_file_in(typed.text.encode("utf-8-sig"), _TYPED)
        is_short = typed.text.strip().count("\n") < _MOST_TYPED_TEMPLATES
        dialect = self._workspace.dialect
        return outline_of(text, _TYPED, dialect, typed.kind, expects_templates=is_short)[0]

    def _add(self, outline: Outline, source: str) -> dict[str, object]:
        with self._workspace.lock:
            text, outline = self._with_added(outline, source)
            if outline.rules:
                self._save(text)
            return self.described() | _findings(outline)

    def _with_added(self, outline: Outline, source: str) -> tuple[str, Outline]:
        if (text := self._file.text()) is None:
            return grammar_text(outline, self._workspace.folder.resolve().name, source), outline
        editor = GrammarEditor(text, self._file.path, self._workspace.dialect)
        return editor.with_rules(outline), outline

    def _save(self, text: str) -> None:
        if errors := self._survey(text)[1].errors:
            place = (
                rf"^{re.escape(str(self._file.path))}:\d+: "  # That line is not in the file yet.
            )
            raise HuiyinError(re.sub(place, "", errors[0]))
        self._file.save(text)

    def _surveyed(self, text: str | None, only: list[str] | None = None) -> dict[str, object]:
        if text is None:
            return {"errors": [], "warnings": [], "doubts": [], "readings": {}, "rules": []}
        key, survey = self._survey(text)
        return {"survey": key, "forms": SLOT_FORMS, **survey.fields(only)}

    def _survey(self, text: str) -> tuple[str, Survey]:
        context = self._file.digest_of_imports(), reader_language.get()
        key = digest(repr((text, context)).encode())
        survey = self._surveys.pop(key, None)
        self._surveys[key] = survey or Survey(text, self._file.path, self._workspace.dialect)
        # Previews come and go with each key press. The saved grammar's survey must outlast them.
        saved = digest(repr((self._file.text(), context)).encode())
        for old in [each for each in self._surveys if each != saved][:-_MOST_SURVEYS]:
            del self._surveys[old]
        return key, self._surveys[key]


def _changed() -> HTTPException:
    return HTTPException(409, tr("the grammar has changed on disk. Look again, then retry."))


def _findings(outline: Outline) -> dict[str, object]:
    return {
        "added": [rule.name for rule in outline.rules],
        "guesses": outline.guesses[:_MOST_LISTED],
        "leftOut": [each._asdict() for each in outline.left_out[:_MOST_LISTED]],
        "leftOutCount": len(outline.left_out),
    }


def routes(workspace: Workspace) -> APIRouter:
    router, replies = APIRouter(prefix=PREFIX), _Replies(workspace)
    general = cache(lambda: Pipeline([general_bank(workspace.dialect)], BY_FEATURES))

    @router.get("")
    def described() -> Response:
        return json_response(replies.described())

    @router.post("/preview")
    def preview(typed: Typed) -> Response:
        return json_response(replies.previewed(typed))

    @router.post("")
    def add(typed: Typed) -> Response:
        return json_response(replies.add_typed(typed))

    @router.post("/file")
    async def add_file(request: Request, name: str, kind: SourceKind | None = None) -> Response:
        """Add the replies of a file. The file is not kept, since a log may hold callers' data."""
        path, data = Path(Path(without_controls(name)).name or _TYPED), await request.body()
        return json_response(await asyncio.to_thread(replies.add_file, data, path, kind))

    @router.put("/rule")
    def reword(version: str, wish: Rewording) -> Response:
        for part in (each for top in wish.parts for each in top.walk()):
            part.text = without_controls(part.text)
            part.settings = {name: without_controls(text) for name, text in part.settings.items()}

        def reworded(editor: GrammarEditor) -> str:
            return editor.with_wording(wish.rule, wish.name, wish.template, wish.parts)

        return json_response(replies.edit(version, reworded, rule=wish.rule))

    @router.delete("/rule")
    def remove(version: str, rule: str) -> Response:
        return json_response(replies.edit(version, lambda e: e.without_rule(rule), rule=rule))

    @router.put("/slot")
    def retype(version: str, form: SlotForm) -> Response:
        wanted = SlotType(form.kind, tuple(form.attributes.items()), tuple(form.items))
        rule, slot, name = form.rule, form.slot, (form.name or form.slot).strip()
        changes: list[Callable[[GrammarEditor], str]] = [
            lambda editor: editor.with_slot_type(rule, slot, wanted)
        ]
        if name != slot:
            changes.append(lambda editor: editor.with_slot_name(rule, slot, name))
        return json_response(replies.edit(version, *changes, rule=rule))

    @router.get("/phrases")
    def phrases(survey: str, rule: str) -> Response:
        return json_response(replies.survey(survey).phrases(rule))

    @router.get("/word")
    def choices(word: str, say: str = "") -> Response:
        return json_response(reading_choices(word, say, workspace.dialect))

    @router.get("/word/sound")
    def word_sound(word: str, say: str) -> Response:
        """Return a word with these syllables, in the synthetic voice."""
        dialect = workspace.dialect
        (lexicon := Lexicon(dialect)).add(word, as_spelled(say, word, dialect))
        said = utter(read(word, dialect, lexicon), dialect)
        return Response(general().speak(said).encode(), media_type="audio/wav")

    @router.put("/word")
    def settle(version: str, wish: Settling) -> Response:
        word = wish.word.strip()
        say = None if wish.say is None else as_spelled(wish.say, word, workspace.dialect)
        return json_response(replies.edit(version, lambda editor: editor.with_reading(word, say)))

    @router.post("/undo")
    def undo() -> Response:
        return json_response(replies.undo())

    @router.get("/sound")
    def sound(survey: str, rule: str) -> Response:
        return Response(replies.survey(survey).wav(rule), media_type="audio/wav")

    return router
