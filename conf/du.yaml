# A DU. Its UEs arrive by random access, learn their settings from RRC, and get their bearers from
# the CU. Only the simulated UEs and the simulated CU read `ues`.
#
#     nrsched-sim -c du.yaml --pcap du.pcap
cell: {band: n78, bandwidth_mhz: 40, arfcn: 641280, pci: 1}
f1:
  cu: 127.0.0.3
  address: 127.0.0.40
  plmn: "00101"
  tac: 1
services:
  internet: {5qi: [6, 8, 9], rlc: am, mcs_table: qam256}
  calls: {5qi: 1, rlc: um, priority: 2, deadline_ms: 80, bler_target: 0.01}
ues:
  - name: phones
    count: 6
    bearers:
      - service: internet
        dl: {kind: poisson, bytes: 1400, per_second: 500}
        ul: {kind: poisson, bytes: 400, per_second: 100}
      - service: calls
        dl: &speech {kind: periodic, bytes: 60, per_second: 50}
        ul: *speech
    channel: {model: tdl-a, speed_kmh: 3, snr_db: [12, 26]}
  - name: routers
    count: 2
    features: none              # the cell learns this from their capabilities
    bearers: [{service: internet, dl: {kind: poisson, bytes: 1400, per_second: 1000}}]
    channel: {snr_db: 22}
