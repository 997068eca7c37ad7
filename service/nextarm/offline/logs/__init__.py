"""The one reader of campaign reports and per-play logs. It loads no numba.

A file becomes a `Table` of raw cells (`sources`) within the `limits`. Its header says which
platform wrote it (`platforms`) and what each column is (`aliases`, `columns`, `companions`). The
cells become values batch by batch (`rows`, `names`, `numbers`, `dates`), and what would count twice
is taken out (`totals`, `repeats`). The rest is put in whole units and days (`scales`, `periods`)
and checked (`checks`, `extras`). `reading` returns it as a `Log`, with what the file says of its
campaigns (`identities`, `status`, `budgets`, `currencies`) and of itself (`coverage`, `partial`).
"""
