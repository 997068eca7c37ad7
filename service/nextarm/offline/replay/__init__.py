"""What each policy would have bought, judged on a log by the service's own beliefs and policies.

`evaluate.replay_log` picks the method: `reports` for campaign reports, whose runs are in `market`,
and `plays` for logs of single plays, whose runs are in `walks`. Both decide through a `Player`.
A dated report also gets `whole`: a fitted portfolio with all the money, whose runs are in `curved`.
"""
