export CGO_ENABLED := 0

.PHONY: build install demo test test-full test-race test-interop test-browser test-cluster lint bench clean

build:
	go build -o bin/edgetol ./cmd/edgetol

install:
	go install ./cmd/edgetol

# The tag lite leaves out clusters and object stores, which are most of a first build.
demo:
	go build -tags lite -o bin/edgetol-lite ./cmd/edgetol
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

# Needs a C compiler.
test-race:
	CGO_ENABLED=1 go test -race -short -timeout 30m ./...

testdata/interop/node_modules: testdata/interop/package.json
	cd testdata/interop && npm install --no-audit --no-fund
	@touch $@

# Needs Node.js.
test-interop: testdata/interop/node_modules
	go test -count=1 -tags interop -run Interop ./cmd/edgetol ./io/table

# Needs Chromium.
test-browser:
	go test -count=1 -tags browser -run Browser ./cmd/edgetol

# Builds a Temporal server the first time, which takes a quarter of an hour, and keeps it in the user's cache directory.
test-cluster:
	go test -count=1 -timeout 90m -tags cluster -run '^TestCluster$$' ./cmd/edgetol

lint:
	@test -z "$$(gofmt -l .)" || { gofmt -l .; echo 'run gofmt -w .'; exit 1; }
	golangci-lint run
	golangci-lint run --build-tags lite

# Needs Node.js, SciPy and LEMON: see docs/performance.md. SUITES picks some, as in `make bench SUITES=widest`.
bench: build testdata/interop/node_modules
	go run ./cmd/internal/bench $(SUITES)

clean:
	rm -rf bin out .cache
