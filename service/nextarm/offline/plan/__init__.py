"""From reports to next week's daily budgets, for advertisers who type them in.

`planning.plan_week` is a pure function of reports and a `memory`, which `portfolio` keeps in
Postgres. In order:

- `splitting` and `merging` turn files into `accounts`, and `timeline` those into one history;
- `standing` and `demand` say what each campaign spends now, and `review` what the last plan taught;
- `outlook` and `saturation` say what to expect, `totals` how much to spend, and `moves` where;
- `lines`, `warnings` and `record` fill the `result`;
- `wording`, `document`, `exports` and `report` write it.
"""
