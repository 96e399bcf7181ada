# A railway yard in the extended profile, which nrsched-extended(7) specifies: custom tables,
# TB sizes that fit voice frames, and distributed channels (Dch) that share PRBs.
profile: extended

cell:
  carrier_mhz: 1960
  prbs: 106
  duplex: fdd
  ul_carrier_mhz: 1880

mcs_tables:
  sturdy:                       # four entries take two bits of a DCI
    - {qm: 2, rate: 0.04}
    - {qm: 2, rate: 0.12}
    - {qm: 2, rate: 0.3}
    - {qm: 4, rate: 0.3}

layouts:
  spaced:                       # the CBG that each mini-slot retransmits, or a dash
    - "- 1 - - 1 -"
    - "- - 2 - - 2"
    - "3 - - 3 - -"
    - "1 - 1 2 - 2"
    - "1 - 1 3 - 3"
    - "2 - 2 3 - 3"

scheduler:
  dch: {parts: 3, gap: widest, order: by-group}
  layout: spaced                # or auto, front, end, same, scatter
  mapping: row                  # three bits name the row, and with it the retransmitted CBGs
  table_signal: dci-field       # one bit tells a UE with two tables which a grant uses

services:
  data:
    mcs_table: embb4
  voice:
    mcs_table: urllc3
    tbs: {rule: up, size_set: 3}  # round small TBs up to the size of an EVS frame
    bler_target: 0.001
    priority: 3
    deadline_ms: 40
  signals:
    mcs_table: sturdy
    mini_slot: 2
    bler_target: 1e-5
    priority: 1
    deadline_ms: 3

ues:
  - name: shunters
    count: 4
    bearers:
      - service: voice
        dl: &speech {kind: periodic, bytes: 30, per_second: 50}
        ul: *speech
      - {service: data, dl: {kind: full-buffer}}
    channel: {model: tdl-b, speed_kmh: 4, snr_db: [14, 22]}

  - name: trains
    count: 2
    bearers:
      - service: data
        dl: {kind: poisson, bytes: 1200, per_second: 300}
        ul: {kind: poisson, bytes: 600, per_second: 200}
    channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 140, snr_db: 17}

  - name: points
    count: 4
    processing: 2
    bearers:
      - {service: signals, dl: {kind: poisson, bytes: 24, per_second: 60}}
    channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 0.5, snr_db: 20}

events:                         # for the simulated PHY; nrsched-phy needs --run-dir for the last two
  - {at_s: 2, set: {ues.1.channel.speed_kmh: 5}}      # the trains pull in, and move to Lch
  - {at_s: 3, set: {ues.0.count: 6}}
  - {at_s: 4, set: {scheduler.blocked_prbs: 64-71}}
