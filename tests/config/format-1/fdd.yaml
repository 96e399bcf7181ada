# A 20 MHz FDD cell in band n3 that serves homes and carries voice calls.
# nrsched.yaml(5) describes every key.
cell:
  duplex: fdd
  carrier_mhz: 1842.5
  ul_carrier_mhz: 1747.5
  scs_khz: 15
  prbs: 106
  layers: {dl: 4, ul: 1}        # the most that a UE may get

phy:
  lead_symbols: 14              # one slot, which lasts 1 ms at 15 kHz

services:
  internet: {mcs_table: qam256}
  voice: {bler_target: 0.01, priority: 2, deadline_ms: 50}

ues:
  - name: homes
    count: 6
    rnti: 0x1001                # of the first; the others count up
    bearers:
      - service: internet
        dl: {kind: full-buffer}
        ul: {kind: poisson, bytes: 600, per_second: 80}
    channel: {model: tdl-a, delay_spread_ns: 50, speed_kmh: 1, snr_db: [10, 30], antennas: 4}

  - name: handsets
    count: 10
    rnti: 0x2001
    features: [rbg-bitmap, uci-on-pusch]  # no code block groups, so HARQ resends whole blocks
    bearers:
      - service: voice
        dl: &frames {kind: periodic, bytes: 41, per_second: 50}
        ul: *frames
    channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 30, snr_db: [6, 18]}
