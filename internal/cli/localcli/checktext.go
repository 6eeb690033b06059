package localcli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/command/check"
)

// findings prints the checks of one submission.
type findings struct {
	cmd    *cobra.Command
	about  string   // goes before the name of each check; empty for a project's submission
	failed []string // the names of checks
}

func (r *findings) Found(f check.Finding) {
	w, word := r.cmd.OutOrStdout(), "ok"
	if !f.Passed {
		w, word, r.failed = r.cmd.ErrOrStderr(), "FAIL", append(r.failed, f.Check)
	}
	if f.Detail != "" {
		detail := strings.ReplaceAll(f.Detail, "\t", "    ")
		fmt.Fprintf(w, "%-5s %s%-9s %s\n", word, r.about, f.Check+":", strings.ReplaceAll(detail, "\n", "\n      "))
	}
	if f.Warning != "" {
		r.warn(f.Check + ": " + f.Warning)
	}
}

func (r *findings) warn(text string) { fmt.Fprintln(r.cmd.ErrOrStderr(), "warning:", r.about+text) }

// packagesReport prints the checks of many packages, each line with its package's name.
type packagesReport struct {
	findings
	name                    string
	right, wrong, unsampled []string
}

func (r *packagesReport) Begin(name string) { r.name, r.about, r.failed = name, name+": ", nil }

func (r *packagesReport) End(samples int) {
	switch {
	case r.failed != nil:
		r.wrong = append(r.wrong, r.name)
	case samples == 0:
		r.unsampled = append(r.unsampled, r.name)
		r.warn("no samples were run; save them in its folder or below, as NAME.in with NAME.out or NAME.ans")
	default:
		r.right = append(r.right, r.name)
	}
}

func (r *packagesReport) conclude() error {
	if r.right != nil {
		fmt.Fprintln(r.cmd.OutOrStdout(), "right on every sample:", strings.Join(r.right, ", "))
	}
	if r.unsampled != nil {
		fmt.Fprintln(r.cmd.OutOrStdout(), "compiled, but tried on no samples:", strings.Join(r.unsampled, ", "))
	}
	if r.wrong != nil {
		return fmt.Errorf("do not upload: %s", strings.Join(r.wrong, ", "))
	}
	return nil
}
