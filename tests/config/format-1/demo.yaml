# A 40 MHz TDD cell at a harbour: people on foot, trucks on the road past it, and cranes whose
# control packets must be on time. nrsched.yaml(5) describes every key.
cell:
  carrier_mhz: 3750
  scs_khz: 30
  prbs: 106
  tdd:
    pattern: DDDSU              # a letter for each slot: Downlink, Special, Uplink
    special: {dl: 10, ul: 2}    # symbols; the two left over are the guard

phy:                            # where nrschedd listens
  p5: 127.0.0.1:50001
  p7: 127.0.0.1:50011

scheduler:
  policy: qos                   # priority and deadline first, then proportional fair
  frequency: auto               # the best subbands for slow UEs, spread blocks for fast ones
  retransmission: partial       # resend only the code block groups that failed

services:
  embb:                         # high rates, and HARQ repairs one block in ten
    mcs_table: qam256
    bler_target: 0.1
  urllc:                        # low code rates, and first in line
    mcs_table: qam64lowse
    bler_target: 1e-5
    priority: 1
    deadline_ms: 10

# `dl` and `ul` are built-in traffic sources. Only the simulated PHY acts on `channel`.
ues:
  - name: crew
    count: 4
    bearers:
      - service: embb
        dl: {kind: full-buffer}
        ul: {kind: poisson, bytes: 1000, per_second: 100}
    channel: {model: tdl-b, speed_kmh: 4, snr_db: [14, 24]}  # from the first UE to the last

  - name: trucks
    count: 2
    bearers:
      - service: embb
        dl: {kind: poisson, bytes: 1400, per_second: 250}
        ul: {kind: periodic, bytes: 200, per_second: 10}
    channel: {model: tdl-c, delay_spread_ns: 300, speed_kmh: 90, snr_db: 16}

  - name: cranes
    count: 3
    bearers:
      - service: urllc
        dl: &control {kind: periodic, bytes: 40, per_second: 100}
        ul: *control
    channel: {model: tdl-c, delay_spread_ns: 200, speed_kmh: 2, snr_db: 22}
