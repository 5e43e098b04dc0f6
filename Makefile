LINTER_VERSION := v2.15.0
LINTER := bin/golangci-lint-$(LINTER_VERSION)/golangci-lint

# The packages whose goroutines share memory.
CONCURRENT := ./radio ./radio/soapy ./testsuite/runner ./testsuite/tp \
	$(addprefix ./internal/,cell polcell rig pei control live metrics page mcnet mcserver)

# The tools are modules of their own, so that the product does not depend on what they need.
MODULES := . internal/bench internal/vec/gen

VECTORS := $(or $(PMRBENCH_VECTORS),../shared/vectors)
export PMRBENCH_VECTORS := $(abspath $(VECTORS))

.PHONY: build run test lint bench fuzz dist

build:
	go build -o bin/pmrbench ./cmd/pmrbench

run: build
	@bin/pmrbench run

test:
	@test -d "$$PMRBENCH_VECTORS" || echo "No vectors in $(VECTORS): their tests will be skipped."
	@command -v tshark >/dev/null || echo "No tshark: the tests of traces will be skipped."
	go test -count=1 -timeout 1h ./...
ifeq ($(shell go env CGO_ENABLED),1)
	go test -count=1 -timeout 1h -race $(CONCURRENT)
else
	@echo "No C compiler: the race detector was skipped."
endif

lint: $(LINTER)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "Not formatted: $$unformatted"; exit 1; }
	go build ./...
	CGO_ENABLED=0 GOARCH=arm64 go build ./...
	for module in $(MODULES); do (cd $$module && go vet ./... && go mod tidy -diff && "$(abspath $(LINTER))" run ./...) || exit; done
	$(LINTER) run docs/example/main.go
	@before=$$(cat internal/vec/kernels_amd64.*); go generate ./internal/vec && test "$$before" = "$$(cat internal/vec/kernels_amd64.*)" || \
		{ echo "The kernels were not as internal/vec/gen writes them."; exit 1; }

# Installed on its own, so that its dependencies stay out of go.mod.
$(LINTER):
	GOBIN="$(abspath $(dir $@))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

# The table of docs/performance.md. BENCHFLAGS=-help lists the options.
bench:
	@go run -C internal/bench . $(BENCHFLAGS)

DIST ?= dist
dist:
	@VERSION=$(VERSION) .ci/dist "$(DIST)"

# Runs each fuzz target in turn, and names those that failed. Go keeps a failing input in
# the package's testdata, where it becomes a test. FUZZ picks targets by a regular expression.
FUZZTIME ?= 10s
fuzz:
	@failed=; \
	for target in $$(grep -ro --include='*_test.go' '^func Fuzz[A-Za-z0-9_]*' . | sed 's|/[^/]*:func |:|' | grep -E '$(FUZZ)' | sort); do \
		echo "$$target"; \
		go test -run '^$$' -fuzz "^$${target#*:}\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x $(FUZZFLAGS) "$${target%:*}" || failed="$$failed $$target"; \
	done; \
	test -z "$$failed" || { echo "Failed:$$failed"; exit 1; }
