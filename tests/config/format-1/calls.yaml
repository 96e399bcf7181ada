# Twenty calls beside light data. A frame and its headers are 328 bits, a size of set 3.
profile: extended
cell: {carrier_mhz: 2140, prbs: 106, duplex: fdd, layers: {dl: 1}}
scheduler: {table_signal: dci-field}
services:
  embb: {mcs_table: embb4, priority: 9}
  voice: {mcs_table: urllc3, deadline_ms: 50, bler_target: 1e-3, priority: 2,
          tbs: {rule: up, size_set: 3, limit: 632}}
ues:
  - count: 20
    channel: {model: tdl-c, delay_spread_ns: 300, snr_db: [5, 20]}
    bearers:
      - service: voice
        dl: {kind: periodic, bytes: 38, per_second: 50}
        ul: {kind: periodic, bytes: 38, per_second: 50}
      - service: embb
        dl: {kind: poisson, bytes: 1200, per_second: 20}
