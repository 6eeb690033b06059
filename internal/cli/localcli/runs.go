package localcli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

func runsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "runs",
		Short: "List the stored runs",
		Long: `Runs lists the stored runs, oldest first, with their means and notes. Means over different
seeds cannot be compared; compare pairs them by seed.`,
		Example: `  quench runs
  quench runs --json`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			p, err := project.Open(".", newMeter(cmd))
			if err != nil {
				return err
			}
			defer p.Close()
			entries, err := batch.List(p)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), newRunsJSON(p, entries))
			}
			return printRuns(cmd.OutOrStdout(), entries, p.Config.Scoring)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

func forgetCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "forget NAME",
		Short: "Remove a stored run",
		Long: `Forget removes a run with its answers, logs and build. Its scores no longer count
among each seed's best or in the ranks. There is no way back.`,
		Example: `  quench forget idea`,
		Args:    cli.Args("NAME"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := project.Open(".", newMeter(cmd))
			if err != nil {
				return err
			}
			defer p.Close()
			r, err := p.Store.Run(args[0])
			if err != nil {
				return err
			}
			if err := p.Store.Forget(r); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "forgot", oneLine(r.Name))
			return nil
		},
	}
}

func printRuns(w io.Writer, entries []batch.Entry, scoring contest.Scoring) error {
	if len(entries) == 0 {
		_, err := fmt.Fprintln(w, "there are no runs yet; make one with `run`")
		return err
	}
	mean := "mean"
	if scoring != contest.Sum {
		mean = "mean points"
	}
	table := newTable(w)
	fmt.Fprintf(table, "name\twhen\tcommit\tseeds\tfailed\t%s\tnote\n", mean)
	for _, e := range entries {
		mean = "-"
		if e.Summary.Verdicts[result.OK] > 0 {
			mean = decimal(e.Summary.Mean.Mean)
		}
		hash, _, _ := strings.Cut(e.Commit, "-")
		commit := hash[:min(len(hash), 7)] + e.Commit[len(hash):]
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\t%s\t%s\n", oneLine(e.Name), e.Created.Format("2006-01-02 15:04"), cmp.Or(commit, "-"),
			e.Count, e.Count-e.Summary.Verdicts[result.OK], mean, oneLine(remarks(e)))
	}
	return table.Flush()
}

// remarks returns a run's note, and after it whatever else sets the run apart.
func remarks(e batch.Entry) string {
	text := e.Note
	if e.Rival != "" {
		text += " (against " + e.Rival + ")"
	}
	if e.Partial {
		text += " (unfinished)"
	}
	if e.Outdated != stats.NoChange {
		text += fmt.Sprintf(" (from before %s changed)", e.Outdated)
	}
	return strings.TrimSpace(text)
}

type runsJSON struct {
	Version int             `json:"version"`
	Goal    contest.Goal    `json:"goal"`
	Scoring contest.Scoring `json:"scoring"`
	Runs    []entryJSON     `json:"runs"`
}

type entryJSON struct {
	Name     string    `json:"name"`
	Note     string    `json:"note"`
	Created  time.Time `json:"created"`
	Commit   string    `json:"commit"`
	Seeds    int       `json:"seeds"`
	Finished bool      `json:"finished"`
	Against  string    `json:"against,omitempty"`
	Outdated bool      `json:"outdated"`
	stats.Summary
}

func newRunsJSON(p *project.Project, entries []batch.Entry) runsJSON {
	doc := runsJSON{jsonVersion, p.Problem.Goal, p.Config.Scoring, []entryJSON{}}
	for _, e := range entries {
		doc.Runs = append(doc.Runs, entryJSON{e.Name, e.Note, e.Created, e.Commit, e.Count, !e.Partial, e.Rival, e.Outdated != stats.NoChange, e.Summary})
	}
	return doc
}
