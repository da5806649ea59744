# A data-lake job: one partition of a Delta table in, partitioned Parquet out. The pairs are hive-partitioned CSV.
#
#   edgetol run jobs/lake.yaml
#   edgetol run jobs/lake.yaml --set network=metro
#   edgetol run jobs/lake.yaml --set version=0       (before the circuit C9 was deleted)
#   edgetol run jobs/lake.yaml --set lake=s3://bucket/raw --set results=s3://bucket/derived
version: 1

edges: ${lake:-data/lake}/links
pairs: ${lake:-data/lake}/services
snapshot: ${version:-}
partition: network=${network:-core}
src-col: a_end
dst-col: z_end
weight-col: gbps
id-col: circuit
on-bad-row: skip

overwrite: true
memory-limit: 1GiB
log-format: json
metrics: ${results:-../out}/lake/${network:-core}.prom

# The edges are read and indexed once for both.
analyses:
  - command: widest
    out: ${results:-../out}/lake/widest/network=${network:-core}/date=${date}
  - command: mst
    max: true
    out: ${results:-../out}/lake/backbone/network=${network:-core}/date=${date}
