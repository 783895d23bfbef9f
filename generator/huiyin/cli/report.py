"""The output that several commands share, about a folder's takes and a bank's prosody model."""

from typing import TYPE_CHECKING

from huiyin.cli.wording import listed_warnings, skipped_warnings
from huiyin.wavebank.bank import Wavebank

if TYPE_CHECKING:
    from huiyin.recording.review import Review


def review_fields(review: "Review") -> dict[str, object]:
    return {
        "flagged": [prompt.id for prompt in review.flagged()],
        "faults": review.all_faults(),
        "skipped": review.skipped,
        "unused": review.unused_words(),
    }


def review_warnings(review: "Review") -> list[str]:
    flagged = [why for prompt, why in review.flagged().items() if prompt not in review.bad_takes]
    unused = [
        f"{name}: {', '.join(words)} has no known syllables, and stays out of the bank."
        for name, words in review.unused_words().items()
    ]
    return [
        *review.notes,
        *skipped_warnings(list(review.skipped.values()), "prompts"),
        *listed_warnings([f"flagged {why}" for why in flagged], "takes are flagged"),
        *listed_warnings(unused, "prompts have such words"),
    ]


def model_line(bank: Wavebank) -> str:
    if bank.model:
        return f'Its prosody is predicted by the model "{bank.model_name}".'
    return "It has no model of prosody, so its targets are the means of its tones."
