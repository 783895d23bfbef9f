"""Filling a folder of recordings from long recordings, loose files and libraries of clips.

These terms are used throughout the package:

- A source is a sound file that the user gave. Its tape is its analysis, frame by frame (`tape.py`).
- A burst is the sound between two pauses, and a span is one or more consecutive bursts.
- A reading is a span in which the speaker reads one prompt. The best reading becomes the take.
- The filler is a model of any sequence of syllables. A reading's gain is how much better its prompt
  fits it than the filler does, once the filler has paid a cost for each step (`spotting.py`).
- A slip is a likely misreading, such as a lost ending or another numeral. Its gain is how much
  better it fits than the prompt does, in log likelihood.
"""
