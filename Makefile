# Needs only Go and make. A comment after a target, behind two hashes, is its line in `make help`.

GO ?= go
NEW_GO ?= go1.27.0
DIST ?= dist
SUBMISSION ?= submit/main.go
HOST = $(shell $(GO) env GOHOSTOS)/$(shell $(GO) env GOHOSTARCH)
PLATFORMS ?= $(sort linux/amd64 darwin/arm64 windows/amd64 $(HOST))

# Every package but the submission, which is generated and may be minified.
WRITTEN = $(filter-out quench/submit,$(shell $(GO) list ./...))

.PHONY: help
help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' Makefile

.PHONY: submit
submit: ## Pack the solver into submit/main.go
	@$(GO) run ./cmd/pack

.PHONY: test
test: lint ## Run lint and the tests, then check the submission
	@echo go test; $(GO) test $(WRITTEN)
	@command -v chromium > /dev/null || echo "chromium is not installed, so the tests of the pages in a browser were skipped"
	@$(MAKE) --no-print-directory check

.PHONY: check
check: ## Check that the submission is fresh, fits, compiles alone and answers in time
	$(GO) run ./cmd/local check

.PHONY: lint
lint: ## Run gofmt, go vet and staticcheck
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l . | grep -v "submit/main.go"); \
	if [ -n "$$unformatted" ]; then echo "run gofmt -w on:" $$unformatted >&2; exit 1; fi
	@echo go vet; $(GO) vet $(WRITTEN)
	@echo staticcheck; $(GO) tool staticcheck $(WRITTEN)

.PHONY: dist
dist: ## Build quench's archives into dist/, for PLATFORMS
	$(GO) run ./internal/dev/dist -o "$(DIST)" $(PLATFORMS)

.PHONY: examples
examples: ## Copy the library into each of examples/, and pack its submission anew
	.ci/examples update

.PHONY: test-examples
test-examples: ## Check each of examples/: its copy of the library, its lint and tests, and its submission
	.ci/examples

.PHONY: test-install
test-install: ## Try quench as installed from an archive and from a clone of HEAD
	.ci/install

.PHONY: test-cluster
test-cluster: ## Run workers through slow links, cuts and three-node clusters, all on loopback
	$(GO) test ./internal/runner/remote -run '^TestNetwork' -count 1 -parallel 16 -networks

.PHONY: test-kits
test-kits: ## Take kits like AtCoder's and Topcoder's from init to check; needs cargo, a JDK, g++ and python3
	.ci/kits

.PHONY: test-languages
test-languages: ## Take solvers in C++, Rust and Python from init to check; needs g++, python3 and rustc 1.82 or later
	$(GO) test ./internal/language/block ./cmd/quench -run '^TestLanguages' -count 1 -compilers

.PHONY: test-windows
test-windows: ## Take quench for Windows from init to check under Wine; needs wine, wine64-preloader and the binutils of MinGW-w64
	.ci/windows

.PHONY: test-old-go
test-old-go: ## Run the submission and the packer's cases on real Go 1.12, 1.18 and 1.22, or on the go commands in OLD_GO
	.ci/old-go $(OLD_GO)

.PHONY: test-random
test-random: N ?= 100
test-random: SEED ?= 1
test-random: ## Run N random programs from SEED on, as written and packed, on today's Go and the old ones; PACKER=path tests another quench
	old="$(OLD_GO)"; [ -n "$$old" ] || old=$$(.ci/old-compilers) && \
	$(GO) run ./internal/dev/random -n $(N) -seed $(SEED) -packer '$(PACKER)' $$old

.PHONY: bench-library
bench-library: ## Time the annealer, the beam search and the input that new projects get
	$(GO) test -run '^$$' -bench . -p 1 ./pkg/anneal ./pkg/beam ./pkg/fastio

.PHONY: test-new-go
test-new-go: ## Try the packer as built by this Go with the later toolchain NEW_GO, which the go command downloads
	$(GO) test -count=1 -exec 'env GOTOOLCHAIN=$(NEW_GO) QUENCH_NEW_GO=1' ./internal/pack ./internal/pack/polyfill \
		-run 'TestNewerGo|TestWhatIsPolyfilled|TestCases/(polyfill-(containers|errors|methods|sequences)|refuse-new-api)$$'

.PHONY: bench-pages
bench-pages: ## Time the largest view, and the report and the live page with 20,000 results
	$(GO) test -run '^$$' -bench HTML -benchtime 3x ./internal/problem/scluster ./internal/pages/report
	$(GO) test -run '^$$' -bench Screens -benchtime 3x ./internal/command/serve

.PHONY: corpus
corpus: ## Pack and run real modules and the Go distribution's tests; RUN=regexp picks some, OLD_GO=path builds the generic ones
	$(GO) test ./internal/pack -run 'TestCases/(gods|btree|lo|reflective)$$' -download
	$(GO) run ./internal/dev/corpus -run '$(RUN)' -compiler '$(OLD_GO)'

.PHONY: corpus-old-go
corpus-old-go: ## Run the Go distribution's fixedbugs and typeparam, packed, on real Go 1.12, 1.18 and 1.22, or on OLD_GO; RUN=regexp picks some
	old="$(OLD_GO)"; [ -n "$$old" ] || old=$$(.ci/old-compilers) && \
	$(GO) run ./internal/dev/corpus -run '$(RUN)' $$old

.PHONY: bench-pack
bench-pack: ## Time packing against go build, on 280 KB of real code and up to ten times that; and 30 problems against one
	$(GO) test ./internal/pack -run '^$$' -bench 'AfterEdit|ManyProblems' -benchtime 7x

.PHONY: bench-lowered
bench-lowered: ## Time generic code and iterators as rewritten for Go 1.12, against the same as written
	$(GO) test ./internal/pack -run '^$$' -bench Lowered -benchtime 48x

.PHONY: bench-tune
bench-tune: ## Grade the tuner on formulas: its regret, its false gains and its overhead
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench Formulas -benchtime 7x -timeout 1h
	$(GO) test ./internal/command/tune -run '^$$' -bench Regret -benchtime 31x -timeout 1h
	$(GO) test ./internal/command/tune -run '^$$' -bench SmallIntegers -benchtime 300x -timeout 1h
	$(GO) test ./internal/command/tune -run '^$$' -bench FalseGains -benchtime 500x -timeout 1h
	$(GO) test ./internal/command/tune -run '^$$' -bench Overhead -benchtime 1x -timeout 1h

.PHONY: bench-verdicts
bench-verdicts: ## Count the wrong verdicts of simulated races and studies: sorted tests, rare crashes, heavy tails, negative scores, few inputs
	$(GO) test ./internal/command/batch -run '^$$' -bench WrongVerdicts -benchtime 500x
	$(GO) test ./internal/command/tune -run '^$$' -bench WrongVerdicts -benchtime 300x

# The studies that docs/tuning.md reports for the two AtCoder entries.
REPORTED = ahc/(none|quench|cma)/(9|10|11|12)

.PHONY: bench-real
bench-real: ## Grade the tuner on real solvers with perturbed constants; RUN=regexp picks others than the AtCoder entries, PEER=command adds other tuners
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench 'RealSolvers/$(or $(RUN),$(REPORTED))' -benchtime 1x -timeout 0 -peer '$(PEER)'

.PHONY: bench-short
bench-short: ## Measure what tune --time-limit gains in equal wall time, on two solvers; RUN=regexp picks some, TIME=18s is each study's budget
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench 'ShortSearch/$(RUN)' -benchtime 1x -timeout 0 -study-time $(or $(TIME),18s)

.PHONY: bench-advice
bench-advice: ## Spoil tuned schedules tenfold each way, and race what run --observe advises; RUN=regexp picks solvers
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench 'Advice/($(RUN))' -benchtime 1x -timeout 0

.PHONY: bench-kits
bench-kits: ## Measure what run adds to a shell loop over a kit's tools; needs cargo
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench Kit -benchtime 3x

.PHONY: bench-workers
bench-workers: ## Measure the speed-up of 32 workers on loopback
	$(GO) test ./internal/dev/endtoend -run '^$$' -bench Workers -benchtime 1x

.PHONY: bench
bench: ## Compare the submission, or the program SUBMISSION, with YARDSTICK=path on 20 files; with JUDGE=path BEST=path, on those of a table of best costs
	$(GO) run ./internal/dev/bench -submission "$(SUBMISSION)" -yardstick "$(YARDSTICK)" -judge "$(JUDGE)" -best "$(BEST)"

.PHONY: bench-moves
bench-moves: ## Measure the moves a second of each of the solver's phases
	$(GO) test ./pkg/solver/... -run '^$$' -bench .
