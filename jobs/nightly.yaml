# A nightly report: which links to worry about, and what changed since the last run.
#
#   edgetol run jobs/nightly.yaml --date 2026-12-19
#   edgetol run jobs/nightly.yaml --date 2026-12-20 --set links=data/links-after-storm.csv
#
# Then open out/nightly/latest.html. In cron, leave out --date, and name each night's file as in links/${date}.csv.
version: 1
command: widest

edges: ${links:-../testdata/demo/links.csv}
pairs: ../testdata/demo/pairs.csv

out: ${results:-../out}/nightly/${date}
overwrite: true # a night whose input is corrected runs again
metrics: ${results:-../out}/nightly/edgetol.prom

nodes: ../testdata/demo/nodes.csv
title: Backbone on ${date}
report-copy: ${results:-../out}/nightly/latest.html
alert:
  - width < 10
  - new cut
