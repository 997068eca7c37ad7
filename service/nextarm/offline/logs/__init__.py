"""The one reader of campaign reports and per-play logs. It loads no numba.

A file becomes a `Table` of raw cells (`sources`) within the `limits`. Its header says which
platform wrote it (`platforms`) and what each column is (`columns`, `guessing`, `asking`). The cells
become values batch by batch (`rows`, `names`, `numbers`, `dates`), and total rows are taken out
(`totals`). What is left is put in whole units and days (`scales`, `periods`), checked (`checks`,
`extras`) and returned as a `Log` (`reading`).
"""
