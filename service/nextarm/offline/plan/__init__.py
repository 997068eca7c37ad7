"""From a report to next week's daily budgets, for advertisers who type them in.

`planning.make_plan` is the way in. `standing` says what each campaign spends now, `outlook` what
the service's beliefs expect of it, and `moves` what to change. `record` does the same for each of
the report's past weeks. `exports` and `report` write the result.
"""
