# What if? The network as it is, every link failing in turn, every site failing in turn, and some planned works.
#
#   edgetol run jobs/sweep.yaml
#
# Each analysis writes its tables and its page, index.html, to out/sweep/NAME.
version: 1

edges: ../testdata/demo/links.csv
pairs: ../testdata/demo/pairs.csv

out: ${results:-../out}/sweep
format: csv
overwrite: true
report: true
nodes: ../testdata/demo/nodes.csv

analyses:
  - name: as-it-is
    command: widest
  - name: link-failures
    command: sweep
    each-edge: fail
  - name: site-failures
    command: sweep
    each-node: fail
  - name: works
    command: sweep
    scenarios: data/works.csv
