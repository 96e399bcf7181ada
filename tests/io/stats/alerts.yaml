# For "promtool test rules". Only the cell named ill may raise an alert.
rule_files: [../../../conf/monitoring/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'nrsched_slots_total{instance="well"}', values: 0+120000x20}
      - {series: 'nrsched_late_slots_total{instance="well"}', values: 0+12x20}
      - {series: 'nrsched_slots_total{instance="ill"}', values: 0+120000x12 1440000+0x8}
      - {series: 'nrsched_late_slots_total{instance="ill"}', values: 0+1200x12 14400+0x8}
    alert_rule_test:
      - {eval_time: 3m, alertname: NrschedLateSlots}
      - eval_time: 10m
        alertname: NrschedLateSlots
        exp_alerts:
          - exp_labels: {severity: warning, instance: ill}
            exp_annotations:
              summary: >-
                1% of the slots at ill are late;
                give the daemon a core and a priority in its process section.
      - {eval_time: 10m, alertname: NrschedNoSlots}
      - eval_time: 17m
        alertname: NrschedNoSlots
        exp_alerts:
          - exp_labels: {severity: critical, instance: ill}
            exp_annotations:
              summary: "The cell at ill is off air: its PHY is absent or silent."

  - interval: 1m
    input_series:
      - {series: 'nrsched_service_delivered_packets_total{instance="ill",service="a",direction="dl"}', values: 0+900x12}
      - {series: 'nrsched_service_dropped_packets_total{instance="ill",service="a",direction="dl"}', values: 0+100x12}
      - {series: 'nrsched_service_on_time_packets_total{instance="ill",service="a",direction="dl"}', values: 0+750x12}
      - {series: 'nrsched_service_delivered_packets_total{instance="idle",service="a",direction="dl"}', values: 0+0x12}
      - {series: 'nrsched_service_dropped_packets_total{instance="idle",service="a",direction="dl"}', values: 0+0x12}
      - {series: 'nrsched_service_on_time_packets_total{instance="idle",service="a",direction="dl"}', values: 0+0x12}
    alert_rule_test:
      - eval_time: 12m
        alertname: NrschedPacketsLateOrDropped
        exp_alerts:
          - exp_labels: {severity: warning, instance: ill, service: a, direction: dl}
            exp_annotations:
              summary: 25% of the dl packets of a at ill are late or dropped.
