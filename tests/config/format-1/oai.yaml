# OpenAirInterface's software PHY, with its UE in --phy-test mode. nrsched(7) tells how to run them.
# That UE reads its radio settings from a file, so this one states the same settings outright.
cell:
  carrier_mhz: 3619.2
  scs_khz: 30
  prbs: 106
  tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}
  layers: {dl: 1, ul: 1}
  spare_ues: 0
phy:
  lead_symbols: 56              # its SLOT.indications run four slots ahead
  features: none                # no bitmaps, no code block groups, no UCI on PUSCH
  reversed_acks: true           # its UE sends the bits of a long HARQ-ACK last first
services:
  embb: {mcs_table: qam64, bler_target: 0.1}
ues:
  - name: oai
    rnti: 0x1234
    # These load the cell both ways. For real packets through nrsched-tun, remove both lines.
    bearers: [{dl: {kind: full-buffer}}]
    standing_grant_bytes: 10000
    radio:
      bwp_id: 1
      coresets:
        - {id: 2, first_prb: 0, prbs: 96, symbols: 1}
      search_spaces:
        - {id: 21, coreset: 2, candidates: [0, 2, 0, 0, 0]}
        - {id: 11, coreset: 2, type: common, formats: fallback, candidates: [0, 2, 0, 0, 0]}
      dl:
        time_allocations:
          - {start: 1, length: 13, mapping: a}
          - {start: 1, length: 12, mapping: a}
          - {start: 1, length: 5, mapping: a}
        dmrs_additional: 1
        max_layers: 2           # the UE sizes its soft buffer by this
        k1: [6, 7, 8, 9, 10, 11, 12, 13]
      ul:
        time_allocations:
          - {start: 0, length: 13, mapping: b, k2: 6}
          - {start: 10, length: 3, mapping: b, k2: 6}
        dmrs_additional: 2
      pucch:
        acks:
          - few: &format0 {format: 0, first_prb: 8, start: 13, length: 1}
            many: &format2 {format: 2, first_prb: 0, prbs: 8, start: 13, length: 1}
        max_code_rate_percent: 15
        hopping_id: 40
      sr: {period_slots: 10, offset: 7, resource: *format0}
      # No CQI, so the outer loop alone finds the MCS.
      csi: {quantity: rsrp, period_slots: 160, offset: 8, resource: *format2}
