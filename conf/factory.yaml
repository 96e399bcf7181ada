# A factory's private TDD cell: robots in a control loop, inspection cameras, the staff's calls and
# their tablets. `nrschedd -c factory.yaml --check` warns if a change makes a deadline or a
# guarantee impossible. To see what each service gets:
#   nrsched-sim -c factory.yaml --seconds 3
cell:
  carrier_mhz: 3750
  prbs: 162                     # 60 MHz
  tdd:
    pattern: DDSUU              # each direction's turn comes every 2.5 ms

phy:
  lead_symbols: 14              # from a request to the air; it is part of every downlink latency

services:
  control:
    priority: 1
    deadline_ms: 5              # nrsched(7) has the shortest that each pattern meets
    bler_target: 1e-4           # there is hardly time for a second try
    grant_free: true            # SPS and configured grants: no SR and no DCI for a packet
  call:
    priority: 2
    deadline_ms: 50
    bler_target: 0.01
  inspection:
    priority: 6
    deadline_ms: 150
    guaranteed_mbps: 5          # of each camera; it yields to the two more urgent deadlines
  office:
    mcs_table: qam256           # takes what is left

ues:
  - name: robots
    count: 16
    processing: 2               # UE processing capability 2, the faster one
    bearers:
      - service: control        # a command and a report in each cycle of 5 ms
        dl: &cycle {kind: periodic, bytes: 48, per_second: 200}
        ul: *cycle
    channel: &hall {model: tdl-a, delay_spread_ns: 40, speed_kmh: 4, snr_db: [21, 28], antennas: 4}

  - name: cameras
    count: 4
    bearers:
      - {service: inspection, ul: {kind: periodic, bytes: 1250, per_second: 500}}
    channel: {<<: *hall, speed_kmh: 1}

  - name: handsets
    count: 8
    bearers:
      - service: call
        dl: &speech {kind: periodic, bytes: 64, per_second: 50}
        ul: *speech
    channel: {<<: *hall, snr_db: [14, 26], antennas: 2}

  - name: tablets
    count: 6
    bearers:
      - {service: office, dl: {kind: full-buffer}, ul: {kind: poisson, bytes: 200, per_second: 40}}
    channel: {<<: *hall, snr_db: [14, 26], antennas: 2}
