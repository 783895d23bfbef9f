"""What an import reports."""

from dataclasses import dataclass, field
from typing import Any

from huiyin.importing.readings import FoundReading


@dataclass
class ImportReport:
    """What an import did, and what it could not do."""

    imported: list[FoundReading] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    """The ids whose earlier takes were moved aside."""
    missing: list[str] = field(default_factory=list)
    """The ids of the prompts that still have no take."""
    unmatched: dict[str, str] = field(default_factory=dict)
    """The reason why each source that gave no take gave none, by the source's name."""
    doubts: list[FoundReading] = field(default_factory=list)
    """The possible readings of missing prompts that were not sure enough to import."""
    notes: list[str] = field(default_factory=list)
    is_library: bool = False

    def fields(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""

        def described(reading: FoundReading) -> dict[str, object]:
            prompt, source, start, stop, *_ = reading
            times = {"start": round(start, 3), "stop": round(stop, 3)}
            return {"id": prompt.id, "text": prompt.text, "source": source.name, **times}

        return {
            "imported": list(map(described, self.imported)),
            "replaced": self.replaced,
            "missing": self.missing,
            "unmatched": list(self.unmatched),
            "skipped": self.unmatched,
            "doubts": [described(each) | {"why": str(each.doubt)} for each in self.doubts],
            "notes": self.notes,
        }
