"""A picture of each tone's mean contour beside each other tone (Fung 2001, 5.1)."""

from pathlib import Path

from matplotlib.figure import Figure

from huiyin.audio.pitch import hertz
from huiyin.evaluation.plot import save_figure
from huiyin.language import Dialect
from huiyin.language.utterance import EDGE
from huiyin.prosody.contours import PLACES
from huiyin.prosody.corpus import Corpus
from huiyin.prosody.places import COLUMN

_FEWEST_SYLLABLES = 3
"""The fewest syllables whose mean contour is drawn."""
_ROWS = {"tone before": "after", "tone after": "before"}
"""The feature that each row of plots varies, and the word for it in the row's titles."""


def plot_tonal_contexts(corpus: Corpus, dialect: Dialect, path: Path) -> None:
    voiced, tones = corpus.voiced(), list(dialect.tones)
    figure = Figure((2.8 * len(tones), 7), layout="constrained")
    rows = figure.subplots(len(_ROWS), len(tones), sharex=True, sharey=True)
    for row, (feature, side) in zip(rows, _ROWS.items(), strict=True):
        for axes, tone in zip(row, tones, strict=True):
            own = voiced.where(voiced.features[:, COLUMN["tone"]] == tone)
            for other in (EDGE, *tones):
                contours = own.contours[own.features[:, COLUMN[feature]] == other]
                if len(contours) >= _FEWEST_SYLLABLES:
                    name = f"{other or 'a pause'} ({len(contours)})"
                    colour = f"C{other - 1}" if other else "grey"
                    axes.plot(PLACES, hertz(contours.mean(axis=0)), color=colour, label=name)
            axes.set(title=f"tone {tone}, {side}", xticks=(0, 0.5, 1))
            if axes.lines:
                axes.legend(fontsize=7, frameon=False, ncols=2)
        row[0].set_ylabel("pitch, Hz")
    figure.supxlabel("share of the voiced part; in brackets, how many syllables", fontsize=10)
    save_figure(figure, path)
