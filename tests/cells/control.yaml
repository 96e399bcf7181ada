# Ten control loops with 32 bytes every 2 ms, due in 1 ms each way, beside full buffers.
cell: {band: n7, scs_khz: 30, prbs: 106, duplex: fdd}
phy: {lead_symbols: 2}
services:
  control:
    deadline_ms: 1
    bler_target: 1e-6
    mcs_table: qam64lowse
    mini_slot: 2
    priority: 1
    grant_free: true
  data: {}
ues:
  - count: 10
    processing: 2
    bearers:
      - service: control
        dl: {kind: periodic, bytes: 32, per_second: 500}
        ul: {kind: periodic, bytes: 32, per_second: 500}
    channel: {model: tdl-c, delay_spread_ns: 30, speed_kmh: 30, snr_db: [15, 25], antennas: 4}
  - count: 4
    bearers: [{service: data, dl: {kind: full-buffer}, ul: {kind: full-buffer}}]
    channel: {model: tdl-c, delay_spread_ns: 30, speed_kmh: 3, snr_db: [15, 25], antennas: 4}
