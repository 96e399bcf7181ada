# Small packets at 120 km/h, on a fixed MCS so that error rates compare.
cell: {carrier_mhz: 2140, prbs: 106, duplex: fdd, layers: {dl: 1}}
scheduler: {policy: pf}
services:
  embb: {mcs_table: qam64, mcs: 9}
ues:
  - count: 12
    channel: {model: tdl-a, delay_spread_ns: 30, speed_kmh: 120, snr_db: 8}
    bearers: [{dl: {kind: periodic, bytes: 300, per_second: 100}}]
