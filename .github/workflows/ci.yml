name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: golang:1.26-trixie # .ci/run expects Debian, and installs what it lacks as root
    timeout-minutes: 90
    env:
      # This machine has no ../shared/data, so the tests on public data sets skip here. In any other CI they fail.
      EDGETOL_PUBLIC_DATA: optional
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
