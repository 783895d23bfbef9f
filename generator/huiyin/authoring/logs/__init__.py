"""Learning a grammar from a log of replies, in which no slot is marked.

Take the reply 到九龙要12元。 These terms are used throughout the package:

- A value is a number, a date or the like, here 12元. A mask is one character that stands for it.
- A reply's pattern is its text with its values masked: 到九龙要{value} (`masking.py`).
- An item is a word of a list, here 九龙 if other replies have 沙田 in its place. A pattern's shape
  has its items masked too: 到{item}要{value} (`items.py`).
- A group is the replies that have one shape, and it becomes a rule. The fillers of a slot are the
  values or items that were in it (`grouping.py`).
- Personal words, such as names and addresses, are hidden: they are masked as items from the start,
  and are never written in the grammar. Other words are public (`personal.py`).
- The user's own items are those of the lists that `--items` names (`hints.py`).
"""
