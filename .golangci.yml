version: "2"

run:
  build-tags: [interop, browser, cluster, disable_grpc_modules]

linters:
  default: standard
  enable: [depguard, errorlint, gocritic, misspell, nolintlint, revive, unconvert]
  exclusions:
    presets: [std-error-handling]
  settings:
    staticcheck:
      checks: [all, -ST1005] # messages may start with a field or product name
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: indent-error-flow
        - name: receiver-naming
        - name: var-naming
    depguard:
      # Imports run one way: cmd, jobs, stages, then kernels, io and pipeline, which do not import each other.
      rules:
        cmd:
          files: ["**/cmd/edgetol/**", "!$test"]
          deny:
            - {pkg: github.com/edgetol/edgetol/stages, desc: go through jobs}
            - {pkg: github.com/edgetol/edgetol/kernels, desc: go through jobs}
        jobs:
          files: ["**/jobs/**"]
          deny:
            - {pkg: github.com/edgetol/edgetol/kernels, desc: go through stages}
        below-jobs:
          files: ["**/stages/**", "**/kernels/**", "**/io/**", "**/pipeline/**"]
          deny:
            - {pkg: github.com/edgetol/edgetol/jobs, desc: imports run one way}
        kernels:
          files: ["**/kernels/**"]
          deny:
            - {pkg: github.com/edgetol/edgetol/stages, desc: imports run one way}
            - {pkg: github.com/edgetol/edgetol/io, desc: kernels do no I/O}
            - {pkg: github.com/edgetol/edgetol/pipeline, desc: kernels work on plain slices}
        io:
          files: ["**/io/**"]
          deny:
            - {pkg: github.com/edgetol/edgetol/stages, desc: imports run one way}
            - {pkg: github.com/edgetol/edgetol/kernels, desc: io knows nothing about graphs}
            - {pkg: github.com/edgetol/edgetol/pipeline, desc: callers choose how to run in parallel}
        pipeline:
          files: ["**/pipeline/**"]
          deny:
            - {pkg: github.com/edgetol/edgetol/stages, desc: imports run one way}
            - {pkg: github.com/edgetol/edgetol/kernels, desc: the pipeline knows nothing about graphs}
            - {pkg: github.com/edgetol/edgetol/io, desc: the pipeline knows nothing about tables}

formatters:
  enable: [gofmt]
