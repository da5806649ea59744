# A job file of version 1. Every later release must read it as this one does.
version: 1
edges: links/${date}.csv
pairs: pairs.csv
partition: [site=007, "kind=${kind:-fibre}"]
out: ${ROOT}/results/${date}
workers: 2
alert:
  - width < 40
  - new cut
analyses:
  - command: widest
    report: yes
  - name: one-pair
    command: shortest
    from: 007
    to: $$x
    baseline: none
    alert:
  - command: mst
    out: s3://bucket/tree?region=eu-west-1
