# The usual tasks. `build` and `test` need only Go. .ci/run installs what the others need, and runs them.

# The checks' tools, as `make tools` installs them.
TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/mfrec-ci
LINTER_VERSION := v2.15.0
LINTER := $(TOOLS)/$(LINTER_VERSION)/golangci-lint
VENV := $(TOOLS)/venv/bin
PIP := $(VENV)/pip install -q --disable-pip-version-check

# Built as the wheel and the releases are, so that every target shares one build cache.
export CGO_ENABLED := 0
export GOFLAGS := -trimpath $(filter-out -trimpath,$(shell go env GOFLAGS))

.PHONY: build test test-purego test-race test-python lint tools bench

build: ## the command, as ./mfrec
	go build -o mfrec ./cmd/mfrec

test: ## the Go tests
	go test ./...

test-purego: ## the portable kernels in place of the assembly
	go test -short -tags purego ./internal/format/kernel ./internal/format/render ./record

# The tests that are skipped take minutes here, and are about values, not about workers.
test-race: ## the concurrent code under the race detector; needs a C compiler
	CGO_ENABLED=1 go test -short -race -skip 'Model|NoAllocation|DetectLastRecord' \
		./internal/pipeline ./internal/source/... ./internal/frame \
		./internal/format/kernel ./internal/format/parquet ./internal/inspect/check ./record/...

test-python: ## other programs read our output; the Spark data source, which needs Java
	$(VENV)/pytest -q -p no:cacheprovider test/interop
	$(PIP) --no-deps --force-reinstall ./spark
	PATH="$(VENV):$$PATH" pytest -q -p no:cacheprovider spark

lint:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "these need gofmt: $$unformatted" >&2; exit 1; }
	go mod tidy -diff
	$(LINTER) run ./...
	$(VENV)/ruff check .
	$(VENV)/ruff format --check --exclude '*.md' .
	$(VENV)/mypy --strict spark/src

tools: $(LINTER) ## the linters and the Python packages, outside the checkout
	test -x $(VENV)/pip || python3 -m venv $(TOOLS)/venv
	$(PIP) --no-compile -r test/interop/requirements.txt -r test/interop/requirements-schema.txt \
		-r spark/requirements-test.txt

$(LINTER):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

bench: ## the figures of docs/performance.md; needs Linux
	go run ./tools/bench -dir /dev/shm
