"""What a script's prompts would add to a bank: the takes to record again, and the planned gaps."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from huiyin.building.inventory import Inventory
from huiyin.language import Dialect
from huiyin.language.prompt import Prompt
from huiyin.language.syllable import Syllable
from huiyin.language.utterance import Unit
from huiyin.recording.takes import Fault, Recording
from huiyin.recording.transcript import pronounced_if_possible
from huiyin.wavebank.index import TakeIndex


def needed_retakes(
    flagged: Iterable[Prompt], missing: Sequence[Unit], dialect: Dialect
) -> tuple[Prompt, ...]:
    """Return the flagged prompts that would each supply a unit that is still missing."""
    retakes = []
    for prompt in _readable(flagged, dialect):
        index = TakeIndex(prompt.variants())
        still_missing = [unit for unit in missing if not index.has(unit)]
        if len(still_missing) < len(missing):
            retakes.append(prompt)
        missing = still_missing
    return tuple(retakes)


def planned_gaps(
    script: Iterable[Prompt],
    missing: Sequence[Unit],
    unsaid: Collection[Syllable],
    dialect: Dialect,
) -> list[Unit]:
    """Return the missing units that can be spoken by back-off, and that no prompt would supply."""
    prompts = _readable(script if missing else (), dialect)
    index = TakeIndex([variant for prompt in prompts for variant in prompt.variants()])
    lacking = set(unsaid)
    return [u for u in missing if lacking.isdisjoint(u.syllables) and not index.has(u)]


def scripted_syllables(script: Iterable[Prompt], dialect: Dialect) -> set[Syllable]:
    return {syllable for prompt in _readable(script, dialect) for syllable in prompt.syllables}


def doubted_gaps(faults: Mapping[Recording, list[Fault]], inventory: Inventory) -> frozenset[Unit]:
    """Return the missing units that can back off, and that only a mere doubt has kept out."""
    index = TakeIndex(
        [
            stretch.variant
            for recording, own in faults.items()
            if any(fault.is_mere_doubt for fault in own)
            for stretch in recording.stretches([each for each in own if not each.is_mere_doubt])
        ]
    )
    lacking = set(inventory.unsaid) - inventory.replaced
    return frozenset(
        u for u in inventory.missing if lacking.isdisjoint(u.syllables) and index.has(u)
    )


def _readable(prompts: Iterable[Prompt], dialect: Dialect) -> Iterator[Prompt]:
    """Yield the prompts whose syllables are known, with those."""
    return (p for each in prompts if (p := pronounced_if_possible(each, dialect)).syllables)
