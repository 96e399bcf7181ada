# A university's own cell. Students' laptops arrive by random access and sleep between packets,
# while a laboratory keeps its share for a microscope's video and its robots. To see it fill:
#   nrsched-sim -c campus.yaml --seconds 2
cell:
  prbs: 106

common:                         # RRC's messages are opaque bytes; these are only samples
  sib1: "74 81 01 70 10 40 04 02 00 00 0e 00 88 00 1c"
  system_information:
    - {message: "00 01 40 2a 18 c0", period_frames: 16}
  setup: "20 40 00 5c"          # goes to each newcomer in Msg4

slices:                         # what one leaves unused, the other may take, up to its maximum
  lab: {min_share: 0.3}
  students: {min_share: 0.2, max_share: 0.7}

services:
  web:
    slice: students
    maximum_mbps: 20            # for each laptop
  microscope:
    slice: lab
    priority: 11                # behind the web, once it has its guaranteed rate
    guaranteed_mbps: 6
  steering:
    slice: lab
    grant_free: true            # its periodic packets need no DCI and no scheduling request
    mcs_table: qam64lowse
    bler_target: 1e-3
    priority: 2
    deadline_ms: 10

ues:
  - name: laptops
    count: 24
    attach: random-access       # the cell gives out their RNTIs
    drx: {cycle_ms: 80, on_ms: 10, inactivity_ms: 20}
    bearers:
      - service: web
        dl: {kind: poisson, bytes: 1200, per_second: 60}
        ul: {kind: poisson, bytes: 120, per_second: 15}
    channel: {model: tdl-a, delay_spread_ns: 80, speed_kmh: 2, snr_db: [12, 26]}

  - name: viewer
    rnti: 0x5001
    bearers:
      - {service: microscope, dl: {kind: full-buffer}}
    channel: {snr_db: 18}

  - name: robots
    count: 3
    rnti: 0x5101
    bearers:
      - service: steering
        dl: {kind: periodic, bytes: 64, per_second: 100}
        ul: {kind: periodic, bytes: 32, per_second: 100}
    channel: {model: tdl-b, delay_spread_ns: 60, speed_kmh: 4, snr_db: 22}
