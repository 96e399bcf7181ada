# Sixteen full buffers at 3 km/h.
cell: {carrier_mhz: 2140, prbs: 106, duplex: fdd, layers: {dl: 1}}
scheduler: {policy: pf}
services:
  embb: {mcs_table: qam256}
ues:
  - count: 16
    channel: {model: tdl-b, delay_spread_ns: 100, snr_db: 8}
    bearers: [{dl: {kind: full-buffer}}]
