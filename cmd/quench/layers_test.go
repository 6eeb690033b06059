package main

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// TestLayers holds the imports to the principles in docs/architecture.md.
func TestLayers(t *testing.T) {
	rules := []struct{ pkg, forbidden string }{
		{"quench/cmd/solver", `^[^/]*\.`}, // any other module
		// New projects get copies of these, each of which must stand alone.
		{"quench/pkg/anneal", `^[^/]*\.|^quench/`},
		{"quench/pkg/beam", `^[^/]*\.|^quench/`},
		{"quench/pkg/fastio", `^[^/]*\.|^quench/`},
		{"quench/internal/command/scaffold", `^database/|sqlite|nats|scluster`},
		{"quench/cmd/pack", `^net/http|^crypto/tls|^database/|sqlite|gonum|nats|scluster`},
		{"quench/internal/runner/dispatch", `scluster`},
		{"quench/internal/results/store", `scluster`},
		{"quench/internal/runner/remote", `scluster`},
		{"quench/internal/command/tune/search", `scluster`},
	}
	for _, rule := range rules {
		deps, err := exec.Command("go", "list", "-deps", rule.pkg).Output()
		if err != nil {
			t.Fatalf("go list %s: %v", rule.pkg, err)
		}
		forbidden := regexp.MustCompile(rule.forbidden)
		for dep := range strings.FieldsSeq(string(deps)) {
			if dep != rule.pkg && forbidden.MatchString(dep) {
				t.Errorf("%s depends on %s", rule.pkg, dep)
			}
		}
	}
}
