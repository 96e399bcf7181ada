# Four phones download all they can. Every other key has its default; see nrsched.yaml(5).
#
#     nrsched-sim -c minimal.yaml --set ues.0.count=32
ues:
  - name: phones
    count: 4
    bearers:
      - dl: {kind: full-buffer}
