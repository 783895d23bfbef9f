"""The probability of each reading of a polyphone, from g2pM's model (Park and Lee 2020).

The model is a bidirectional LSTM over characters, and was trained on sentences from Wikipedia. Its
package gives only the best reading, and not always one that the character has, so this module runs
the network itself.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from g2pM import G2pM

Vectors = NDArray[np.float32]


def reading_probabilities(
    text: str, indices: Iterable[int]
) -> Iterator[tuple[int, dict[str, float]]]:
    """Yield each of `indices` at which simplified text has a polyphone, with its probabilities."""
    from g2pM.g2pM import BOS_TOKEN, EOS_TOKEN, UNK_TOKEN

    if not (polyphones := [index for index in indices if len(_classes(text[index])) > 1]):
        return
    model = _model()
    unknown = model.char2idx[UNK_TOKEN]
    tokens = [model.char2idx.get(each, unknown) for each in (BOS_TOKEN, *text, EOS_TOKEN)]
    scores = model.fc_layer(_hidden_states(model.embeddings[tokens])[1:][polyphones])
    for index, row in zip(polyphones, scores, strict=True):
        classes = _classes(text[index])
        odds = np.exp((own := row[list(classes.values())]) - own.max())
        yield index, dict(zip(classes, (odds / odds.sum()).tolist(), strict=True))


def _hidden_states(inputs: Vectors) -> Vectors:
    """Run the LSTM over (characters, features), and return its two directions side by side."""
    model = _model()
    forward = inputs @ model.weight_ih.T + model.bias_ih + model.bias_hh
    backward = inputs @ model.weight_ih_reverse.T + model.bias_ih_reverse + model.bias_hh_reverse
    # The two directions are run together, as a batch of two.
    weights = np.stack([model.weight_hh.T, model.weight_hh_reverse.T])
    size = weights.shape[1]
    hidden = cell = np.zeros((2, 1, size), np.float32)
    outputs = np.empty((len(inputs), *hidden.shape), np.float32)
    for step, given in enumerate(np.stack([forward, backward[::-1]], axis=1)[:, :, None]):
        sums = given + hidden @ weights
        gates = (1 + np.tanh(sums / 2)) / 2  # This is the logistic function, and can't overflow.
        admit, keep, _, emit = (gates[..., n * size : (n + 1) * size] for n in range(4))
        cell = keep * cell + admit * np.tanh(sums[..., 2 * size : 3 * size])
        hidden = outputs[step] = emit * np.tanh(cell)
    return np.hstack([outputs[:, 0, 0], outputs[::-1, 1, 0]])


def _classes(character: str) -> dict[str, int]:
    """Map each spelling that the model knows for a character to its index among the outputs.

    The suffix r5 is left out, since it is no syllable, and `colloquial` decides on erhua.
    """
    outputs = _outputs()
    spellings = (each for each in _model().cedict.get(character, ()) if each in outputs)
    return {each.replace("u:", "v"): outputs[each] for each in spellings if each != "r5"}


@cache
def _outputs() -> dict[str, int]:
    return {spelling: index for index, spelling in _model().idx2class.items()}


@cache
def _model() -> "G2pM":
    from g2pM import G2pM

    return G2pM()
