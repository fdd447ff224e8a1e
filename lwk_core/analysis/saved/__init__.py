"""The .lwk file, which docs/exports.md describes. A version's names and their meanings never change.

`file` saves and opens. It puts together the four `*_part` modules, each of which holds both directions,
on top of `choices`, `frames`, `fields` and `archive`.
"""
