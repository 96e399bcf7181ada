# Full buffers both ways, with a second uplink codeword that is 8 dB weaker than the first.
profile: extended
cell: {carrier_mhz: 2140, prbs: 106, duplex: fdd, layers: {dl: 2, ul: 4}}
scheduler: {ul_codewords: 2, uci_beta: {ack: 4, csi: 2}}
ues:
  - count: 4
    channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 10, snr_db: [14, 22], antennas: 4,
              codeword_gap_db: 8}
    bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]
