# A factory hall: controllers steer their drives within a millisecond, on a carrier that camera
# operators' tablets keep full. All of it is standard NR. To see the mini-slots:
#   nrsched-sim -c urllc.yaml --grid hall.svg
cell:
  carrier_mhz: 2655
  prbs: 106
  duplex: fdd                   # under TDD a packet may wait for its direction

phy:
  lead_symbols: 4               # from a request to the air; it is part of every latency

scheduler:
  preemption: true              # a packet that finds no free symbols punctures a tablet's
  wait_units: 1                 # but it first waits one mini-slot for them
  retransmission: partial       # the tablet then gets only the damaged code block groups again
  free_symbols: hold            # and what those leave of a slot is kept for the next packet

services:
  video:
    mcs_table: qam256
  motion:
    mini_slot: 2                # symbols; this is what makes a service urgent
    mcs_table: qam64lowse
    bler_target: 1e-5
    priority: 1
    deadline_ms: 1              # a packet that cannot make it is dropped and counted

ues:
  - name: tablets
    count: 3
    bearers:
      - {service: video, dl: {kind: full-buffer}}
    channel: {model: tdl-a, delay_spread_ns: 60, speed_kmh: 4, snr_db: [19, 27]}

  - name: drives
    count: 8
    processing: 2               # the faster decoder
    bearers:
      - {service: motion, dl: {kind: poisson, bytes: 40, per_second: 125}}
    channel: {model: tdl-c, delay_spread_ns: 250, speed_kmh: 1, snr_db: [17, 23]}
