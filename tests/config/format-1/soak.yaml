# A site's own cell, with 256 UEs and a poor link to its PHY. tests/field/soak runs it.
cell:
  carrier_mhz: 2655
  scs_khz: 15
  prbs: 106
  duplex: fdd
  spare_ues: 24

slices:
  public: {min_share: 0.2, max_share: 0.9}
  works: {min_share: 0.2}

services:
  web: {slice: public, mcs_table: qam256, queue_kib: 128}
  telemetry: {slice: works, priority: 7}
  steering: {slice: works, priority: 2, grant_free: true, bler_target: 1e-2, deadline_ms: 16}
  alarm: {priority: 1, mini_slot: 4, mcs_table: qam64lowse, bler_target: 1e-4, deadline_ms: 8}

ues:
  - name: sensors
    count: 180
    rnti: 0x1000
    bearers:
      - service: telemetry
        dl: {kind: poisson, bytes: 40, per_second: 0.2}
        ul: {kind: poisson, bytes: 100, per_second: 0.5}
    channel: {snr_db: [3, 20]}

  - name: phones
    count: 48
    rnti: 0x2000
    bearers: [{service: web}]
    channel: {model: tdl-a, delay_spread_ns: 30, speed_kmh: 3, snr_db: [10, 26]}

  - name: visitors
    count: 22
    attach: random-access
    silence_ms: 1000
    drx: {cycle_ms: 40, on_ms: 10, inactivity_ms: 20}
    bearers: [{service: web}]
    channel: {snr_db: [10, 22]}

  - name: robots
    count: 2
    rnti: 0x3000
    bearers:
      - service: steering
        dl: {kind: periodic, bytes: 64, per_second: 25}
        ul: {kind: periodic, bytes: 32, per_second: 25}
    channel: {snr_db: 22}

  - name: guards
    count: 4
    rnti: 0x3100
    processing: 2
    bearers:
      - service: alarm
        dl: {kind: poisson, bytes: 32, per_second: 10}
        ul: {kind: poisson, bytes: 32, per_second: 2}
    channel: {model: tdl-c, delay_spread_ns: 100, speed_kmh: 10, snr_db: [17, 23]}

faults: {lose_feedback: 0.005, repeat_feedback: 0.005, skip_slots: 0.001, reorder: 0.002, corrupt: 0.002}
