# A DU between OpenAirInterface's CU and its software PHY, for its UEs. nrsched(7) tells how to run
# them. The carrier must be the UE's, and the PLMN and the TAC those of the CU and the core.
cell:
  band: n78
  bandwidth_mhz: 40
  arfcn: 641280
  ssb_arfcn: 641280
  tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}
  layers: {dl: 1, ul: 1}
phy:
  lead_symbols: 56              # its SLOT.indications run four slots ahead
  features: oai
  reversed_acks: true           # its UE sends the bits of a long HARQ-ACK in reverse order
f1:
  cu: 127.0.0.3
  address: 127.0.0.40
  du_id: 3584
  cell_id: 12345678
  plmn: "00101"
  tac: 1
  max_ues: 16                   # all that the PHY serves
  ue_features: oai              # its UE lacks more than its capabilities say
services:
  internet: {5qi: 9, rlc: am, mcs_table: qam256}
ues:                            # only for a trial in nrsched-sim
  - name: oai
    count: 2
    features: oai
    bearers:
      - dl: {kind: poisson, bytes: 1400, per_second: 500}
        ul: {kind: poisson, bytes: 400, per_second: 100}
