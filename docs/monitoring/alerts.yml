groups:
  - name: actor-boot
    rules:
      - alert: ActorStalled
        expr: actor_stalled > 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} processes on {{ $labels.instance }} are stuck in a callback"

      - alert: ActorMailboxGrowing
        expr: actor_mailbox_size > 1000 and deriv(actor_mailbox_size[5m]) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.component }} on {{ $labels.instance }} is {{ $value }} messages behind, and falling further"

      - alert: ActorRestarting
        expr: increase(actor_restarts_total[5m]) > 5
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.component }} on {{ $labels.instance }} keeps being restarted"

      - alert: ActorLosingMessages
        expr: rate(actor_dead_letters_total{reason!~"late_reply|rejected"}[5m]) > 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Messages on {{ $labels.instance }} become dead letters: {{ $labels.reason }}"

      - alert: ActorCallsFailing
        expr: rate(actor_calls_failed_total{reason!="rejected"}[5m]) > 0.1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Calls on {{ $labels.instance }} fail: {{ $labels.reason }}"

      - alert: ActorLeftPaused
        expr: actor_processes{state="paused"} > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} processes on {{ $labels.instance }} have been paused for half an hour"

      - alert: ActorMessagesParked
        expr: actor_jdbc_parked > 0
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} stored messages are parked, and wait for an operator to retry or discard them"

      - alert: ActorShardsNotPlaced
        expr: actor_cluster_shards_moving > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $value }} shards of {{ $labels.component }} have not reached their node for five minutes"
