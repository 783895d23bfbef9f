"""Making the syllables that a speaker never recorded, out of those that she did.

A made syllable is the same syllable in another tone, or one take's onset joined to another's rime.
The takes that it is made of are its donors.

`targets` gives it a pitch, a length and a level from the bank's model of prosody. `donors` lists
the takes that could make it, `grafting` makes its sound, and `clips` runs those steps for a bank.
"""
