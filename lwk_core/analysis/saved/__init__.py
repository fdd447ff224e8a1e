"""The .lwk file, which docs/exports.md describes. A version's names and their meanings never change.

`whole` saves and opens. It puts together the parts `table`, `preparation`, `result` and `model`, each of
which holds both directions, on top of `choices`, `frames`, `fields` and `archive`.
"""
