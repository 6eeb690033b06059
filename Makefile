# Needs only Go and make. A comment after a target, behind two hashes, is its line in `make help`.

GO ?= go

.PHONY: help
help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' Makefile

.PHONY: submit
submit: ## Pack the solver into submit/main.go
	@$(GO) run ./cmd/pack

.PHONY: test
test: lint ## Run lint and the tests
	$(GO) test ./...

.PHONY: lint
lint: ## Run gofmt, go vet and staticcheck
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l cmd internal pkg) || exit 1; \
	if [ -n "$$unformatted" ]; then echo "run gofmt -w on:" $$unformatted >&2; exit 1; fi
	$(GO) vet ./...
	$(GO) tool staticcheck ./...
