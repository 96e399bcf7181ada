# Robots that exchange 32 bytes each way in a cycle of 5 ms, beside two UEs with full buffers.
cell: {carrier_mhz: 3750, prbs: 273}
phy: {lead_symbols: 14}
services:
  control: {priority: 1, deadline_ms: 20, bler_target: 1e-5, grant_free: true}
  embb: {}
ues:
  - count: 8
    processing: 2
    bearers:
      - service: control
        dl: &cycle {kind: periodic, bytes: 32, per_second: 200}
        ul: *cycle
    channel: &hall {model: tdl-a, delay_spread_ns: 40, speed_kmh: 4, snr_db: [21, 28], antennas: 4}
  - count: 2
    bearers: [{service: embb, dl: &all {kind: full-buffer}, ul: *all}]
    channel: *hall
