# A works: sleeping phones that come by random access, screens with a guaranteed rate, and drives
# whose packets need no grants. Two slices share the cell.
cell: {prbs: 273, layers: {dl: 2}, tdd: {pattern: DDDSU, special: {dl: 10, ul: 2}}}
slices:
  factory: {min_share: 0.4}
  public: {min_share: 0.1, max_share: 0.8}
services:
  embb: {slice: public, mcs_table: qam256}
  video: {slice: factory, mcs_table: qam256, priority: 12, guaranteed_mbps: 10}
  control: {slice: factory, mcs_table: qam64lowse, priority: 1, deadline_ms: 5, bler_target: 1e-4,
            grant_free: true}
ues:
  - count: 200
    attach: random-access
    drx: {cycle_ms: 40}
    channel: {model: tdl-c, delay_spread_ns: 300, snr_db: [5, 25]}
    bearers:
      - service: embb
        dl: {kind: poisson, per_second: 150}
        ul: {kind: poisson, bytes: 200, per_second: 10}
  - count: 4
    rnti: 0x4701
    channel: {model: tdl-b, delay_spread_ns: 100, snr_db: [10, 22]}
    bearers: [{service: video, dl: {kind: full-buffer}}]
  - count: 8
    rnti: 0x4801
    processing: 2
    channel: {model: tdl-c, delay_spread_ns: 300}
    bearers:
      - service: control
        dl: &cycle {kind: periodic, bytes: 48, per_second: 200}
        ul: *cycle
