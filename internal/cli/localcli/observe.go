package localcli

import (
	"fmt"
	"io"
	"slices"

	"quench/internal/command/batch"
	"quench/internal/observe/advice"
	"quench/internal/observe/record"
	"quench/internal/text/figure"
)

// printObservation prints each phase of an observed run, summed over its seeds, and then the advice.
func printObservation(w io.Writer, o *batch.Outcome) {
	if o.Observation == nil || o.Observation.Seeds == 0 {
		return
	}
	for _, phase := range o.Observation.Annealings {
		fmt.Fprintf(w, "\n%s: %s\n", oneLine(phase.Name), figure.Count(phase.Count, "annealing"))
		printCooling(w, phase)
		printMoves(w, phase)
	}
	for _, phase := range o.Observation.Beams {
		fmt.Fprintf(w, "\n%s: %s\n", oneLine(phase.Name), figure.Count(phase.Count, "beam"))
		printDescent(w, phase.Sum)
	}
	if o.Observation.Frames > 0 {
		fmt.Fprintf(w, "\nthe films have %s; `quench serve` shows them\n", figure.Count(o.Observation.Frames, "frame"))
	}
	if slices.ContainsFunc(o.Observation.Annealings, func(a *record.Annealings) bool { return a.All().Accepted > 0 }) {
		printAdvice(w, o.Advice)
	}
}

// shownRows is into how many parts the terminal divides a search.
const shownRows = 5

// printCooling prints the means of a phase's annealings: the temperature and the costs in each part of the schedule,
// at the last point that most of them reach.
func printCooling(w io.Writer, phase *record.Annealings) {
	table := newTable(w)
	fmt.Fprintln(table, "  schedule\tannealings\ttemperature\taccepted\tuphill\tcost\tbest")
	for part := range shownRows {
		var moves record.Moves
		var last record.Step
		for _, step := range phase.Sum[part*record.Steps/shownRows : (part+1)*record.Steps/shownRows] {
			if moves = moves.Plus(step.All()); step.N >= last.N {
				last = step
			}
		}
		if n := float64(last.N); n > 0 {
			fmt.Fprintf(table, "  to %d%%\t%s\t%s\t%s\t%s\t%s\t%s\n", 100*(part+1)/shownRows, figure.Int(last.N), figure.Short(last.Temperature/n),
				figure.Share(moves.Accepted, moves.Tried), figure.Share(moves.Uphill, moves.Tried), decimal(last.Cost/n), decimal(last.Best/n))
		}
	}
	table.Flush()
	if phase.All().Accepted == 0 {
		fmt.Fprintln(w, "  no move is known to be accepted; call anneal.Accepted(delta) where one is made")
	} else if !phase.Absolute {
		fmt.Fprintln(w, "  costs count from 0 at the start, since anneal.Phase has not told of them")
	}
}

func printMoves(w io.Writer, phase *record.Annealings) {
	all := phase.All()
	if len(phase.Kinds) < 2 || all.Accepted == 0 {
		return
	}
	table := newTable(w)
	fmt.Fprintln(table, "\n  move\ttried\taccepted\tof the gains\tnet gain")
	for _, m := range phase.Tallies() {
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\t%s\n", oneLine(m.Label()), figure.Fixed(float64(m.Tried), 0),
			figure.Share(m.Accepted, m.Tried), figure.Share(m.Gain, all.Gain), decimal((m.Gain-m.Loss)/float64(phase.Count)))
	}
	table.Flush()
}

// printDescent prints the means of a phase's beam searches over each part of their turns.
func printDescent(w io.Writer, d record.Descent) {
	table := newTable(w)
	fmt.Fprintln(table, "  from turn\twidth\tduplicates\tbest\tspread")
	turn := 1
	for spans := range slices.Chunk(d.Spans, max((len(d.Spans)+shownRows-1)/shownRows, 1)) {
		var sum record.Span
		for _, span := range spans {
			sum = sum.Plus(span)
		}
		if n := float64(sum.N); n > 0 {
			fmt.Fprintf(table, "  %d\t%s\t%s\t%s\t%s\n", turn, figure.Short(sum.Width/n), figure.Share(sum.Duplicates, sum.Offers),
				decimal(sum.Best/n), figure.Short((sum.Worst-sum.Best)/n))
		}
		turn += len(spans) * d.Stride
	}
	table.Flush()
}

func printAdvice(w io.Writer, a advice.Advice) {
	if len(a.Notes) == 0 {
		fmt.Fprintln(w, "\nno advice: no schedule or move is clearly off")
		return
	}
	fmt.Fprintln(w, "\nadvice:")
	for _, note := range a.Notes {
		fmt.Fprintf(w, "  %s: %s\n", oneLine(note.Phase), note.Text)
	}
	if command := a.Command(); command != "" {
		fmt.Fprintf(w, "\n  %s\n", command)
	}
}

// observationJSON is the sums of an observed run, and the advice.
type observationJSON struct {
	Seeds      int                  `json:"seeds"`
	Frames     int                  `json:"frames"`
	Annealings []*record.Annealings `json:"annealings,omitempty"`
	Beams      []*record.Beams      `json:"beams,omitempty"`
	Advice     advice.Advice        `json:"advice"`
}

func newObservationJSON(o *batch.Outcome) *observationJSON {
	if o.Observation == nil {
		return nil
	}
	return &observationJSON{o.Observation.Seeds, o.Observation.Frames, o.Observation.Annealings, o.Observation.Beams, o.Advice}
}
