"""Every number and mark that has several readings, with the evidence for each reading.

Free text, matched replies, SSML, templates and logs are all read by these tables. A reading that
adds a meaning, such as a minus, a range or a date, needs evidence. The names given to `follows`,
`precedes` and `near` are classes of words in cues.tsv, and the comment on a clue is an example.
"""
