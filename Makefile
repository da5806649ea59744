export CGO_ENABLED := 0
# This tag leaves out 147 packages of Google's SDK that edgetol never calls. A build without it only takes longer.
lean := disable_grpc_modules
export GOFLAGS := $(shell go env GOFLAGS) -tags=$(lean)

.PHONY: build install dist demo test test-full test-race test-interop test-browser test-clouds test-cluster test-dist
.PHONY: lint api-check api-snapshot bench clean

# The version is the commit's tag, or else its time and hash as Go would write them. Outside a clone it is the day of
# the build. `make dist VERSION=v1.2.0` sets another.
git = $(shell test -e .git && TZ=UTC git $(1) 2>/dev/null)
COMMIT := $(call git,rev-parse --short=12 HEAD)
VERSION := $(or $(call git,describe --tags --match 'v[0-9]*'),\
	$(call git,log -1 --no-show-signature --date=format-local:%Y%m%d%H%M%S --format=v0.0.0-%cd-$(COMMIT)),\
	v0.0.0-$(shell date -u +%Y%m%d))$(if $(call git,status --porcelain --untracked-files=no),+dirty)
release := github.com/edgetol/edgetol/internal/release
stamp := -X $(release).name=$(VERSION) -X $(release).build=$(COMMIT)

PLATFORMS = linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DIST_FLAGS = -trimpath

build:
	go build -ldflags '$(stamp)' -o bin/edgetol ./cmd/edgetol

install:
	go install -ldflags '$(stamp)' ./cmd/edgetol

# Each platform takes as long as a first build. `make dist PLATFORMS=linux/amd64` builds one.
dist:
	go run ./cmd/internal/dist '$(VERSION)' '$(PLATFORMS)' $(DIST_FLAGS) -ldflags '-s -w $(stamp)'

# The tag lite leaves out clusters and object stores, which are most of a first build.
demo:
	go build -tags lite -ldflags '$(stamp)' -o bin/edgetol-lite ./cmd/edgetol
	bin/edgetol-lite widest --edges testdata/demo/links.csv --pairs testdata/demo/pairs.csv
	@echo
	bin/edgetol-lite widest --edges testdata/demo/links.csv --pairs testdata/demo/pairs.csv --out out/demo --overwrite \
		--report --nodes testdata/demo/nodes.csv --title "Demo backbone"

# Needs only Go and make.
test:
	go test -tags lite ./...

# Runs what `make test` leaves out.
test-full:
	.ci/test-full

# Needs a C compiler. Tests start the program a thousand times, and by default it would sleep a second after each.
test-race:
	CGO_ENABLED=1 GORACE=atexit_sleep_ms=0 go test -race -short -timeout 30m ./...

testdata/interop/node_modules: testdata/interop/package.json
	cd testdata/interop && npm install --no-audit --no-fund
	@touch $@

# Needs Node.js.
test-interop: testdata/interop/node_modules
	go test -count=1 -tags interop,$(lean) -run Interop ./cmd/edgetol ./io/table

# Needs Chromium.
test-browser:
	go test -count=1 -tags browser,$(lean) -run Browser ./cmd/edgetol

testdata/fakeclouds/node_modules: testdata/fakeclouds/package.json
	cd testdata/fakeclouds && npm install --no-audit --no-fund --ignore-scripts
	@touch $@

# Needs Node.js.
test-clouds: testdata/fakeclouds/node_modules
	.ci/test-clouds

# Builds a Temporal server the first time, which takes a quarter of an hour, and keeps it in the user's cache directory.
test-cluster:
	go test -count=1 -timeout 90m -tags cluster,$(lean) -run '^TestCluster$$' ./cmd/edgetol

test-dist:
	.ci/test-dist

lint:
	@test -z "$$(gofmt -l .)" || { gofmt -l .; echo 'run gofmt -w .'; exit 1; }
	@! grep -rnE --include='*_test.go' '"[./]*shared/data' . || { echo 'find public data with testdata/public'; exit 1; }
	golangci-lint run
	golangci-lint run --build-tags lite

apidiff := go run golang.org/x/exp/cmd/apidiff@v0.0.0-20261014143641-f0251eb4aa3e
released_api := testdata/formats/api.zip
harmless := testdata/formats/api-harmless.txt

# Fails if a program written for the last release might no longer compile. apidiff itself succeeds either way.
api-check:
	@changes=$$($(apidiff) -m -incompatible $(released_api) github.com/edgetol/edgetol) || exit; \
		! printf %s "$$changes" | grep -vxFf $(harmless) || { echo 'the exported API broke since the last release'; exit 1; }

# Run this at each release. -trimpath keeps the machine's paths out of the file.
api-snapshot:
	GOFLAGS="$$(go env GOFLAGS) -trimpath" $(apidiff) -m -w $(released_api) github.com/edgetol/edgetol
	heading=$$(head -1 $(harmless)) && echo "$$heading" >$(harmless)

# Needs Node.js, SciPy and LEMON: see docs/performance.md. SUITES picks some, as in `make bench SUITES=widest`.
bench: build testdata/interop/node_modules
	go run ./cmd/internal/bench $(SUITES)

clean:
	rm -rf bin dist out .cache
