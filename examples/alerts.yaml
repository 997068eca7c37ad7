# Alert rules for Prometheus, for replicas that are scraped as the job "nextarm".
# The thresholds are starting points. docs/operating.md says what each metric means.
groups:
  - name: nextarm-service
    rules:
      - alert: NextarmDown
        expr: absent(up{job="nextarm"} == 1)
        for: 1m
        labels: {severity: page}
        annotations:
          summary: No replica answers, so ad servers get no grants.

      - alert: NextarmReplicaDown
        expr: up{job="nextarm"} == 0
        for: 5m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.instance }} does not answer."

      # A load balancer takes an unready replica's traffic away, and with it the other errors.
      - alert: NextarmNotReady
        expr: >
          sum by (instance) (rate(nextarm_request_duration_seconds_count{route="/readyz", status="503"}[2m]))
          / sum by (instance) (rate(nextarm_request_duration_seconds_count{route="/readyz"}[2m])) > 0.5
        for: 1m
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.instance }} cannot commit to its database. Its log says why."

      - alert: NextarmErrors
        expr: >
          sum(rate(nextarm_request_duration_seconds_count{route=~"/(next-arm|observe).*", status=~"5.."}[5m]))
          / sum(rate(nextarm_request_duration_seconds_count{route=~"/(next-arm|observe).*"}[5m])) > 0.01
        for: 5m
        labels: {severity: page}
        annotations:
          summary: Over 1% of decisions and outcomes fail.

      - alert: NextarmSlow
        expr: >
          histogram_quantile(0.99,
            sum by (le) (rate(nextarm_request_duration_seconds_bucket{route="/next-arm"}[5m]))) > 0.25
        for: 10m
        labels: {severity: ticket}
        annotations:
          summary: Over 1% of decisions take more than a quarter of a second.

  # Every replica reports the same balances, hence `max`.
  - name: nextarm-money
    rules:
      - alert: NextarmOverspent
        expr: max by (portfolio) (nextarm_spent - nextarm_budget) > 0
        labels: {severity: page}
        annotations:
          summary: "{{ $labels.portfolio }} has spent more than its budget."

      - alert: NextarmBudgetRunningOut
        expr: >
          max by (portfolio) (predict_linear(nextarm_spent[1h], 6 * 3600) - nextarm_budget) > 0
          unless max by (portfolio) (nextarm_spent - nextarm_budget) >= 0
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: "At the last hour's pace, {{ $labels.portfolio }} runs out within six hours."

      - alert: NextarmCostsAboveGrants
        expr: sum by (currency) (rate(nextarm_overrun_total[15m])) > 0
        for: 30m
        labels: {severity: ticket}
        annotations:
          summary: "Costs in {{ $labels.currency }} keep exceeding their grants."

      - alert: NextarmOutcomesRejected
        expr: >
          sum(rate(nextarm_outcomes_total{status="rejected"}[15m]))
          / sum(rate(nextarm_outcomes_total[15m])) > 0.01
        for: 15m
        labels: {severity: ticket}
        annotations:
          summary: Over 1% of outcomes are rejected, so their cost and clicks go uncounted.

      # Leave this one out if the ad server reports only clicks, under `on_expiry: no-clicks`.
      - alert: NextarmReportsMissing
        expr: >
          sum(rate(nextarm_expiries_total[1h]))
          > 0.05 * sum(rate(nextarm_outcomes_total{status="recorded"}[1h]))
        for: 30m
        labels: {severity: ticket}
        annotations:
          summary: Many reservations expire without a report.

      - alert: NextarmCampaignNotDelivering
        expr: max by (portfolio, campaign, delivery) (nextarm_campaign_delivery) > 0
        for: 30m
        labels: {severity: ticket}
        annotations:
          summary: "{{ $labels.campaign }} in {{ $labels.portfolio }} is {{ $labels.delivery }}."
