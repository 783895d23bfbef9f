"""Planning the script that covers the most of a grammar's replies in a given reading time.

These terms are used throughout the package:

- Traffic is a set of replies, real or random, that shows how often each unit is needed.
- A feature is one thing that a voice may have of a unit, such as a take with the right left context
  code. Each has a gain, which grows with the traffic's need for it (`gains.py`).
- A passage is one or more consecutive clauses of a reply (`search.py`). It is edited into a
  candidate prompt (`composing.py`).
- The price is the gain that a second of reading must bring in order to be included (`plan.py`).
"""
