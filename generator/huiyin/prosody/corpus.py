"""The measured syllables of a person's sentences, on which models are fitted."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from huiyin.audio.spectra import Track
from huiyin.prosody.measures import PITCH, pitch_parameters
from huiyin.prosody.places import Features

_HELD_OUT = 5


class Corpus(NamedTuple):
    """Each array has a row for each syllable."""

    features: Features
    parameters: Track
    contours: Track
    sentences: np.ndarray
    """The number of its sentence. Sentences with the same words share one."""
    speakers: np.ndarray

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
        """Return four sentences in five, and then the fifth."""
        is_held_out = np.unique(self.sentences, return_inverse=True)[1] % _HELD_OUT == fold
        return self.where(~is_held_out), self.where(is_held_out)

    def normalised(self) -> "Corpus":
        """Give each speaker's pitch the speakers' average mean and spread (Chen et al., eq. 1)."""
        contours, parameters = self.contours.copy(), self.parameters.copy()
        is_voiced = self.is_voiced
        owned = [
            (self.speakers == each) & is_voiced for each in np.unique(self.speakers[is_voiced])
        ]
        moments = np.array([(contours[own].mean(), contours[own].std() or 1) for own in owned])
        for own, (mean, spread) in zip(owned, moments, strict=True):
            usual_mean, usual_spread = moments.mean(axis=0)
            contours[own] = (contours[own] - mean) / spread * usual_spread + usual_mean
        parameters[:, PITCH] = pitch_parameters(contours)
        return self._replace(contours=contours, parameters=parameters)
