# Prometheus rules for cells that are scraped as the job "nrsched". List this file in rule_files.
groups:
  - name: nrsched
    rules:
      - alert: NrschedDown
        expr: up{job="nrsched"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The scheduler at {{ $labels.instance }} does not answer."

      - alert: NrschedRestarting
        expr: changes(nrsched_start_time_seconds[15m]) > 2
        labels: {severity: warning}
        annotations:
          summary: "The scheduler at {{ $labels.instance }} keeps restarting; see its journal."

      - alert: NrschedNoSlots
        expr: rate(nrsched_slots_total[2m]) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The cell at {{ $labels.instance }} is off air: its PHY is absent or silent."

      - alert: NrschedLateSlots
        expr: rate(nrsched_late_slots_total[5m]) / rate(nrsched_slots_total[5m]) > 0.001
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $value | humanizePercentage }} of the slots at {{ $labels.instance }} are late;
            give the daemon a core and a priority in its process section.

      - alert: NrschedBadMessages
        expr: rate(nrsched_bad_messages_total[5m]) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The scheduler at {{ $labels.instance }} drops nFAPI messages; its journal says why."

      - alert: NrschedPacketsLateOrDropped
        expr: >-
          1 - rate(nrsched_service_on_time_packets_total[5m])
          / (rate(nrsched_service_delivered_packets_total[5m]) + rate(nrsched_service_dropped_packets_total[5m]))
          > 0.01
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $value | humanizePercentage }} of the {{ $labels.direction }} packets of
            {{ $labels.service }} at {{ $labels.instance }} are late or dropped.

      - alert: NrschedHighBler
        expr: >-
          rate(nrsched_service_first_failures_total[5m]) / rate(nrsched_service_first_transmissions_total[5m])
          > 0.3
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $value | humanizePercentage }} of the first {{ $labels.direction }} transmissions of
            {{ $labels.service }} at {{ $labels.instance }} fail.

      - alert: NrschedCellFull
        expr: increase(nrsched_access_refusals_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The cell at {{ $labels.instance }} turns UEs away; raise cell.spare_ues."
