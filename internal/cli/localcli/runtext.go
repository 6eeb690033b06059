package localcli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"quench/internal/command/batch"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/text/figure"
)

// printRun prints a run for a person: a row for each seed, the first failures, and the total or the race's verdict.
func printRun(w io.Writer, o *batch.Outcome) error {
	printResults(w, o)
	printFailures(w, o.All)
	fmt.Fprintf(w, "\n%s\n", headline(o))
	printLuck(w, o)
	if o.Race == nil {
		return printTotal(w, o)
	}
	fmt.Fprintln(w)
	return printComparison(w, o.Race, false)
}

func printResults(w io.Writer, o *batch.Outcome) {
	const mostColumns = 6 // of the solver's own; --json has them all
	names := slices.Sorted(maps.Keys(stats.MeanData(o.Results)))
	names = names[:min(len(names), mostColumns)]
	header := []string{"seed", "verdict", "score"}
	if o.Repeats > 0 {
		header = []string{"seed", "verdict", "mean score", "best", "worst"}
	}
	seeds := o.Scale.Repeated(o.All)
	title, beside := besideScore(o, seeds)
	if beside != nil {
		header = append(header, title)
	}
	measured := o.Imported == ""
	if measured {
		header = append(header, "time", "cpu", "memory")
	}
	for _, name := range names {
		header = append(header, oneLine(name))
	}
	fromFiles := slices.ContainsFunc(o.Results, func(r result.Result) bool { return r.File != "" })
	if fromFiles {
		header = append(header, "file")
	}
	table := newTable(w)
	fmt.Fprintln(table, strings.Join(header, "\t"))
	for i, r := range o.Results {
		seed, verdict := seeds[i], string(r.Verdict)
		scores := []string{"-", "-", "-"}
		if seed.Valid > 0 {
			scores = []string{decimal(seed.Mean), decimal(seed.Best), decimal(seed.Worst)}
		}
		if seed.Valid > 0 && seed.Valid < seed.Runs {
			verdict += fmt.Sprintf(" (%d of %d ok)", seed.Valid, seed.Runs)
		}
		score := scores[0]
		if o.Repeats > 0 {
			score = strings.Join(scores, "\t")
		}
		if beside != nil {
			score += "\t" + beside(i)
		}
		fmt.Fprintf(table, "%d\t%s\t%s", r.Seed, verdict, score)
		if measured {
			fmt.Fprintf(table, "\t%.3fs\t%.3fs\t%s", r.Time.Seconds(), r.CPU.Seconds(), figure.Memory(r.Memory))
		}
		for _, name := range names {
			fmt.Fprint(table, "\t", figureIn(r.Data, name))
		}
		if fromFiles {
			fmt.Fprint(table, "\t", oneLine(r.File))
		}
		fmt.Fprintln(table)
	}
	table.Flush()
}

// besideScore returns the column that says how good each result's score is. Its cell is nil if there is none.
func besideScore(o *batch.Outcome, seeds []stats.Repeated) (title string, cell func(i int) string) {
	points := func(i int) string { return fmt.Sprintf("%.2f%%", seeds[i].Points) }
	switch {
	case o.Race != nil:
		return oneLine(o.Race.A.Name), func(i int) string {
			if r := o.Rivals[i]; r.Verdict != result.OK {
				return string(r.Verdict)
			}
			return decimal(o.Rivals[i].Score)
		}
	case o.Scale.Ranked():
		return "by rank", points
	case o.Scale.Relative():
		return "of best", points
	}
	return "", nil
}

func headline(o *batch.Outcome) string {
	var verdicts []string
	for _, v := range result.Verdicts() {
		if n := o.Summary.Verdicts[v]; n > 0 {
			verdicts = append(verdicts, fmt.Sprintf("%d %s", n, v))
		}
	}
	if o.Imported != "" {
		return oneLine(fmt.Sprintf("%s: %s; imported from %s", o.Name, strings.Join(verdicts, ", "), o.Imported))
	}
	return fmt.Sprintf("%s: %s; the slowest took %.3fs of %v", oneLine(o.Name), strings.Join(verdicts, ", "), o.Usage.Time.Seconds(), o.TimeLimit)
}

// printLuck says how much a run with repeats loses to luck, and on which tests most.
func printLuck(w io.Writer, o *batch.Outcome) {
	const shown = 3
	luck := o.Scale.Luck(o.All)
	if len(luck.Tests) == 0 {
		return
	}
	fmt.Fprintf(w, "each seed counts once, with the mean of its %d repeats\n", o.Repeats)
	if luck.Lost == 0 {
		fmt.Fprintln(w, "nothing is lost to luck: a seed's valid repeats all score the same; if the solver draws random numbers, seed them with tuned.Seed")
		return
	}
	var costliest []string
	for _, t := range luck.Tests[:min(len(luck.Tests), shown)] {
		if t.Lost > 0 {
			costliest = append(costliest, fmt.Sprintf("seed %d (%s, %.3g%%)", t.Seed, decimal(t.Lost), t.Percent))
		}
	}
	fmt.Fprintf(w, "lost to luck: %s a seed, or %.3g%%, against each seed's best repeat; most on %s\n", decimal(luck.Lost), luck.Percent, strings.Join(costliest, ", "))
}

func printTotal(w io.Writer, o *batch.Outcome) error {
	if o.Summary.Verdicts[result.OK] == 0 {
		_, err := fmt.Fprintln(w, "no run has a score")
		return err
	}
	label := "total"
	if o.Scale.Ranked() {
		label = "total by rank"
	} else if o.Scale.Relative() {
		label = "relative total"
	} else if o.Summary.Penalised > 0 {
		label = "total of those that are ok"
	}
	if o.Summary.Penalised > 0 {
		fmt.Fprintln(w, "in the mean, a failure counts as the worst score of this run, or of any run on its seed")
	}
	if tests := o.Summary.Mean.N; tests < len(o.Results) {
		fmt.Fprintf(w, "%s have only %s; in the mean, copies of the same test count once\n", counted(len(o.Results), "seed"), counted(tests, "distinct test"))
	}
	_, err := fmt.Fprintf(w, "mean %s\n%s %s\n", withInterval(o.Summary.Mean, decimal), label, decimal(o.Summary.Total))
	return err
}

// printFailures explains the first few runs of each failing verdict.
func printFailures(w io.Writer, results []result.Result) {
	const shownRuns, shownLines = 3, 20
	shown := make(map[result.Verdict]int)
	for _, r := range results {
		if shown[r.Verdict]++; r.Verdict == result.OK || shown[r.Verdict] > shownRuns {
			continue
		}
		text := fmt.Sprintf("seed %d", r.Seed)
		if r.Repeat > 0 {
			text += fmt.Sprint(", repeat ", r.Repeat)
		}
		if r.File != "" {
			text += " (" + r.File + ")"
		}
		text += fmt.Sprintf(": %s: %s", r.Verdict, r.Reason)
		if stderr := strings.TrimSpace(r.Stderr); stderr != "" {
			lines := strings.Split(stderr, "\n")
			text += "\n| " + strings.Join(lines[max(len(lines)-shownLines, 0):], "\n| ")
		}
		fmt.Fprintf(w, "\n%s\n", strings.ReplaceAll(text, "\n", "\n    "))
	}
}
