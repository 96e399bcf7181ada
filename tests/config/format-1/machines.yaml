# 1000 urgent packets a second, on 50 MHz that bulk traffic fills.
cell: {carrier_mhz: 2140, prbs: 133, duplex: fdd, layers: {dl: 2}}
phy: {lead_symbols: 3}
services:
  embb: {mcs_table: qam256, priority: 9}
  urllc: {mcs_table: qam64lowse, mini_slot: 2, deadline_ms: 1, bler_target: 1e-5, priority: 1}
ues:
  - count: 4
    channel: {model: tdl-b, delay_spread_ns: 100, snr_db: [20, 28]}
    bearers: [{service: embb, dl: {kind: full-buffer}}]
  - count: 10
    rnti: 0x4801
    processing: 2
    channel: {model: tdl-c, delay_spread_ns: 300, snr_db: [15, 22]}
    bearers: [{service: urllc, dl: {kind: poisson, bytes: 32, per_second: 100}}]
