"""The one reader of campaign reports and per-play logs. It loads no numba.

A file becomes a `Table` of raw cells (`sources`), its header says what each column is (`columns`),
the cells become values batch by batch (`rows`, `numbers`, `dates`), total rows are taken out
(`totals`), and what is left is checked (`checks`) and returned as a `Log` (`reading`).
"""
