# A DU with 16 UEs, of which four have none of the optional features.
cell: {band: n78, bandwidth_mhz: 20}
f1: {cu: 127.0.0.1, address: 127.0.0.2, du_id: 77, cell_id: 5, plmn: "00101", tac: 9}
services:
  web: {5qi: 9, rlc: am, mcs_table: qam256}
  calls: {5qi: 1, rlc: um, priority: 2, deadline_ms: 100, bler_target: 0.01}
ues:
  - name: handsets
    count: 12
    attach: random-access
    bearers:
      - service: web
        dl: {kind: poisson, bytes: 1200, per_second: 100}
        ul: {kind: poisson, bytes: 400, per_second: 40}
      - service: calls
        dl: &speech {kind: periodic, bytes: 50, per_second: 50}
        ul: *speech
    channel: {model: tdl-a, snr_db: [12, 24]}
  - name: displays
    count: 4
    attach: random-access
    features: none
    bearers: [{service: web, dl: {kind: poisson, bytes: 1200, per_second: 100}}]
    channel: {snr_db: 20}
