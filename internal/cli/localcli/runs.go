package localcli

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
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
		RunE: inProject(project.OpenStored, func(cmd *cobra.Command, _ []string, p *project.Project, _ *meter) error {
			runs, err := p.History().Runs()
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), newRunsJSON(p, runs))
			}
			return printRuns(cmd.OutOrStdout(), runs, p.Config.Scoring)
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as JSON")
	return cmd
}

func forgetCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "forget NAME",
		Short: "Remove a stored run",
		Long: `Forget removes a run with its answers, logs, sources and build. Its scores no longer count
among each seed's best or in the ranks. Races against it stay as they are. There is no way back.`,
		Example: `  quench forget idea`,
		Args:    cli.Args("NAME"),
		RunE: inProject(project.OpenStored, func(cmd *cobra.Command, args []string, p *project.Project, _ *meter) error {
			r, err := p.Store.Run(args[0])
			if err != nil {
				return err
			}
			if err := p.Store.Forget(r); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "forgot", oneLine(r.Name))
			return nil
		}),
	}
}

func printRuns(w io.Writer, runs []*history.Run, scoring contest.Scoring) error {
	if len(runs) == 0 {
		_, err := fmt.Fprintln(w, "there are no runs yet; make one with `run`")
		return err
	}
	mean := "mean"
	if scoring != contest.Sum {
		mean = "mean points"
	}
	table := newTable(w)
	fmt.Fprintf(table, "name\twhen\tcommit\tseeds\tfailed\t%s\tnote\n", mean)
	for _, r := range runs {
		mean = "-"
		if r.Summary.Verdicts[result.OK] > 0 {
			mean = decimal(r.Summary.Mean.Mean)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%d\t%s\t%s\n", oneLine(r.Name), figure.Date(r.Created), cmp.Or(figure.Commit(r.Commit), "-"),
			len(r.Results), r.Failures(), mean, oneLine(remarks(r)))
	}
	return table.Flush()
}

// remarks returns a run's note, and after it whatever else sets the run apart.
func remarks(r *history.Run) string {
	text := r.Note
	if r.Rival != "" {
		text += " (against " + r.Rival + ")"
	}
	if r.Imported != "" {
		text += " (imported from " + r.Imported + ")"
	}
	if r.Instrument != "" {
		text += " (" + string(r.Instrument) + ")"
	}
	if r.Repeats > 0 {
		text += fmt.Sprintf(" (%d repeats)", r.Repeats)
	}
	if r.Partial {
		text += " (unfinished)"
	}
	if caveat := r.Caveat(); caveat != "" {
		text += " (" + caveat + ")"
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
	Imported string    `json:"imported,omitempty"`
	Outdated bool      `json:"outdated"`
	stats.Summary
}

func newRunsJSON(p *project.Project, runs []*history.Run) runsJSON {
	doc := runsJSON{jsonVersion, p.Problem.Goal, p.Config.Scoring, []entryJSON{}}
	for _, r := range runs {
		doc.Runs = append(doc.Runs, entryJSON{r.Name, r.Note, r.Created, r.Commit, len(r.Results), !r.Partial, r.Rival, r.Imported, r.Outdated != 0, r.Summary})
	}
	return doc
}
