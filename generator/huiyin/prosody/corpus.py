"""The measured syllables of a person's sentences, on which models are fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.measures import PITCH, pitch_parameters
from huiyin.prosody.places import Features

_FOLDS = 5


class Corpus(NamedTuple):
    """The training data for models of prosody. Each array has a row for each syllable."""

    features: Features
    parameters: Track
    """(syllables, PARAMETERS): the measurements that models predict."""
    contours: Track
    """(syllables, POINTS): the pitch in semitones, or NaN for an unvoiced syllable."""
    sentences: np.ndarray
    """The id of each syllable's sentence. Sentences with the same words share an id."""
    speakers: np.ndarray
    """The id of each syllable's speaker."""

    @staticmethod
    def joined(parts: Sequence["Corpus"]) -> "Corpus":
        return Corpus(*map(np.concatenate, zip(*parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.features)

    @property
    def is_voiced(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.contours[:, 0]))

    def where(self, chosen: np.ndarray) -> "Corpus":
        return Corpus(*(column[chosen] for column in self))

    def voiced(self) -> "Corpus":
        return self.where(self.is_voiced)

    def split(self, fold: int = 0) -> tuple["Corpus", "Corpus"]:
        """Return the training set and the test set, which is every fifth sentence from `fold`."""
        is_held_out = np.unique(self.sentences, return_inverse=True)[1] % _FOLDS == fold
        return self.where(~is_held_out), self.where(is_held_out)

    def normalised(self) -> "Corpus":
        """Give each speaker's pitch the speakers' average mean and spread (Chen et al., eq. 1)."""
        contours, parameters = self.contours.copy(), self.parameters.copy()
        is_voiced = self.is_voiced
        speaker_masks = [
            (self.speakers == each) & is_voiced for each in np.unique(self.speakers[is_voiced])
        ]
        moments = np.array(
            [(contours[mask].mean(), contours[mask].std() or 1) for mask in speaker_masks]
        )
        for mask, (mean, spread) in zip(speaker_masks, moments, strict=True):
            average_mean, average_spread = moments.mean(axis=0)
            contours[mask] = (contours[mask] - mean) / spread * average_spread + average_mean
        parameters[:, PITCH] = pitch_parameters(contours)
        return self._replace(contours=contours, parameters=parameters)
