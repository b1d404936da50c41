# For "promtool test rules": each alert fires for its trouble, and for nothing else here.
rule_files: [../../../../docs/monitoring/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - { series: 'actor_stalled{instance="ill"}', values: 1x40 }
      - { series: 'actor_stalled{instance="well"}', values: 0x40 }
      - { series: 'actor_mailbox_size{instance="ill"}', values: 0+100x40 }
      - { series: 'actor_mailbox_size{instance="well"}', values: 9000-100x40 }
      - { series: 'actor_restarts_total{instance="ill"}', values: 0+6x40 }
      - { series: 'actor_restarts_total{instance="well"}', values: 50x40 }
      - { series: 'actor_dead_letters_total{instance="ill", reason="crashed"}', values: 0+60x40 }
      - { series: 'actor_dead_letters_total{instance="well", reason="late_reply"}', values: 0+60x40 }
      - { series: 'actor_calls_failed_total{instance="ill", reason="timeout"}', values: 0+60x40 }
      - { series: 'actor_calls_failed_total{instance="well", reason="rejected"}', values: 0+60x40 }
      - { series: 'actor_processes{instance="ill", state="paused"}', values: 2x40 }
      - { series: 'actor_processes{instance="well", state="idle"}', values: 2x40 }
      - { series: 'actor_jdbc_parked{instance="ill"}', values: 1x40 }
      - { series: 'actor_jdbc_parked{instance="well"}', values: 0x40 }
      - { series: 'actor_cluster_shards_moving{instance="ill"}', values: 9x40 }
      - { series: 'actor_cluster_shards_moving{instance="well"}', values: 0x38 80 80 }
    promql_expr_test:
      - expr: count by (instance) (ALERTS{alertstate="firing"})
        eval_time: 40m
        exp_samples: [{ labels: '{instance="ill"}', value: 8 }]
