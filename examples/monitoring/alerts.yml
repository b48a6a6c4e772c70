groups:
  - name: usher
    rules:
      - alert: UsherDown
        expr: up{job="usher"} == 0
        for: 1m
        annotations:
          summary: Usher does not answer, so its proxy balances by itself.
      - alert: UsherSystemBroken
        expr: usher_systems_failed > 0
        for: 1m
        annotations:
          summary: A system's latest file or revision cannot be used. GET /v1/systems says why.
      - alert: UsherRelayCannotServe
        expr: usher_relay_serving == 0
        for: 1m
        annotations:
          summary: A relay has no working system or reaches no server, so its proxy uses the backups. The log says why.
      - alert: UsherRelayFull
        expr: rate(usher_relay_errors_total{cause="too-many-connections"}[5m]) > 0
        for: 5m
        annotations:
          summary: A relay closes connections that stall, since they keep all the memory or descriptors that they may.
      - alert: UsherServerOut
        expr: min by (system, server) (usher_server_available) == 0
        for: 5m
        annotations:
          summary: A server is failing, hung or drained.
      - alert: UsherAlone
        expr: usher_fleet_sharing == 0
        for: 1m
        annotations:
          summary: Redis is down or slow, so this instance sees only its own jobs.
      - alert: UsherJobsWaitLong
        expr: sum by (system) (rate(usher_hold_wait_seconds_sum[5m])) / sum by (system) (rate(usher_hold_wait_seconds_count[5m])) > 1
        for: 5m
        annotations:
          summary: Jobs wait for over a second on average, so the servers are too few.
      - alert: UsherCompletionsLost
        expr: sum by (system) (rate(usher_leases_expired_total[5m])) > 0.01 * sum by (system) (rate(usher_decisions_total[5m]))
        for: 10m
        annotations:
          summary: Over 1% of the completions never come. Check the proxy's log line, the token and net.core.rmem_max.
      - alert: UsherRefusesJobs
        expr: sum by (system) (rate(usher_refusals_total[5m])) > 0.001 * sum by (system) (rate(usher_decisions_total[5m]))
        for: 2m
        annotations:
          summary: Over one job in 1,000 is refused. The console shows why, on which routes, and which clients are over their share.
