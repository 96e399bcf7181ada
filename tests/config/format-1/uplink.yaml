# A stadium's broadcast cell in the extended profile, which nrsched-extended(7) specifies. Cameras
# send on two codewords, and the HARQ-ACK and CSI for their return feed ride on that PUSCH.
#
#   nrsched-sim -c uplink.yaml --set scheduler.uci_method=lowest-rate
profile: extended

cell:
  carrier_mhz: 2655
  ul_carrier_mhz: 2535
  duplex: fdd
  prbs: 106
  layers: {dl: 2, ul: 4}

scheduler:
  ul_codewords: 2               # each with its own MCS and HARQ process
  uci_method: layer-weighted    # or first-cw, lowest-rate, mean-inverse, combined
  uci_beta: {ack: 8, csi: 3.125}  # how much sturdier than the data control is
  uci_alpha: 0.8                # control leaves the data at least a fifth
  uci_corrections: {margin: 1.25}  # a quarter more beside a retransmission
  rv_word: joint                # or versions-only, which never remaps the constellation
  soft_buffer_bits: 16896       # two thirds of the largest code block's

ues:
  - name: touchline
    count: 2
    bearers:
      - dl: {kind: periodic, bytes: 1200, per_second: 500}
        ul: {kind: full-buffer}
    channel: {model: tdl-a, speed_kmh: 6, snr_db: [20, 26], antennas: 4, codeword_gap_db: 5}

  - name: reporters             # small blocks go on one layer, with room for their control
    count: 2
    bearers:
      - dl: &talk {kind: periodic, bytes: 80, per_second: 50}
        ul: *talk
    channel: {model: tdl-b, snr_db: 14, antennas: 4}
