package record

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Two annealings take turns. Each must come out as a plain count of its own moves does.
func TestCountsAgainstAPlainTally(t *testing.T) {
	type search struct {
		name       string
		cost, best float64
		moves      map[string]Moves
	}
	const moves = 4000
	r, random := New(), rand.New(rand.NewPCG(1, 1))
	searches := []*search{{"a", 100, 100, map[string]Moves{}}, {"b", -5, -5, map[string]Moves{}}}
	for move := range moves + 1 {
		for _, s := range searches {
			if move == 0 {
				r.Phase(s.name, func() float64 { return s.cost })
			} else {
				r.Move(s)
			}
			if move%25 == 0 {
				r.Read(s, Reading{From: 8, To: 2, Progress: float64(move) / moves, Temperature: 4})
			}
			if move == moves {
				continue
			}
			kind, m := []string{"", "x", "y"}[random.IntN(3)], Moves{Tried: 1}
			if kind != "" {
				r.Trying(kind)
			}
			if delta := float64(random.IntN(20) - 5); delta <= 5 {
				r.Accepted(delta)
				m = Moves{1, 1, int64(min(max(delta, 0), 1)), max(-delta, 0), max(delta, 0)}
				s.cost += delta
				s.best = min(s.best, s.cost)
			}
			s.moves[kind] = s.moves[kind].Plus(m)
		}
	}
	for i, phase := range r.Finish().Annealings {
		s, last := searches[i], phase.Sum[Steps-1]
		if phase.Name != s.name || phase.Count != 1 || last.Cost != s.cost || last.Best != s.best || last.Temperature != 4 || len(phase.Tallies()) != 3 {
			t.Errorf("%s ends as %+v, want %+v", phase.Name, last, s)
		}
		for _, tally := range phase.Tallies() {
			if tally.Moves != s.moves[tally.Name] {
				t.Errorf("%s has %+v, want %+v", phase.Name, tally, s.moves[tally.Name])
			}
		}
	}
}

func TestManyShortSearchesStaySmall(t *testing.T) {
	const searches = 3000
	r := New()
	for i := range searches {
		r.Phase("restart", func() float64 { return float64(i) })
		for _, progress := range []float64{0, 0.5, 1} {
			r.Read(nil, Reading{From: 2, To: 1, Progress: progress, Temperature: 1})
			r.Trying(fmt.Sprint("kind ", i))
			r.Accepted(math.Inf(1))
			r.Film(func(w io.Writer) { fmt.Fprint(w, "frame ", i) })
		}
		r.Phase(fmt.Sprint("beam ", i), nil)
		r.NewBeam(uintptr(i % 100))
		r.Turn(uintptr(i%100), Span{Width: 1})
	}
	recording := r.Finish()
	data, err := json.Marshal(recording)
	if err != nil || len(data) > 200_000 {
		t.Errorf("the recording has %d bytes: %v", len(data), err)
	}
	phase := recording.Annealings[0]
	if step := phase.Sum[7]; phase.Count != searches || step.N != searches || step.Cost != searches*(searches-1)/2 || phase.All().Tried != 2*searches {
		t.Errorf("%d annealings with %+v, of which one step is %+v", phase.Count, phase.All(), step)
	}
	for i, sample := range phase.Samples {
		if sample[0].Cost != float64(256*i) || len(phase.Samples) != 12 {
			t.Errorf("sample %d of %d is of annealing %v", i, len(phase.Samples), sample[0].Cost)
		}
	}
	if rest := recording.Beams[len(recording.Beams)-1]; rest.Name != others || rest.Count != searches-maxPhases {
		t.Errorf("the last phase is %s, with %d beams", rest.Name, rest.Count)
	}
	if first, err := recording.Film[0].Answer(); string(first) != "frame 0" || len(recording.Film) > maxFrames || len(recording.Timeline) > maxMoments {
		t.Errorf("%d moments and %d frames, from %q: %v", len(recording.Timeline), len(recording.Film), first, err)
	}
}

func TestBeamsOfUnequalLengthAddUp(t *testing.T) {
	r, want := New(), make([]float64, 1000/8)
	for _, turns := range []int{300, 1000, 7} {
		r.Phase("beam", nil)
		r.NewBeam(1)
		for turn := range turns {
			r.Duplicate(1)
			r.Turn(1, Span{Width: float64(turn)})
			want[turn/8] += float64(turn)
		}
	}
	sum := r.Finish().Beams[0].Sum
	if sum.Stride != 8 || !slices.EqualFunc(sum.Spans, want, func(s Span, width float64) bool { return s.Width == width && s.Duplicates == float64(s.N) }) {
		t.Errorf("got %+v, want the widths %v", sum, want)
	}
}

func TestABeamOfTheSolversOwn(t *testing.T) {
	r, costs := New(), []float64{7, math.Inf(1), 1, 3}
	for range 3 {
		r.Phase("own", nil)
		for turn := 1; turn <= 2; turn++ {
			r.OwnOffer(false)
			r.OwnOffer(turn == 1)
			r.OwnTurn(turn, 2+turn, func(i int) float64 { return costs[i] })
		}
	}
	phase := r.Finish().Beams[0]
	want := []Span{
		{N: 3, Width: 9, Offers: 6, Duplicates: 3, Best: 3, Median: 21, Worst: 21},
		{N: 3, Width: 12, Offers: 6, Best: 3, Median: 9, Worst: 21},
	}
	untimed := func(got, want Span) bool { got.At, got.Seconds = 0, 0; return got == want }
	if phase.Name != "own" || phase.Count != 3 || !slices.EqualFunc(phase.Sum.Spans, want, untimed) {
		t.Errorf("got %+v, want three searches that add up to %+v", phase, want)
	}
}

func TestASecondGoroutineIsAFault(t *testing.T) {
	r, done := New(), make(chan bool)
	r.Read(1, Reading{From: 2, To: 1})
	go func() {
		r.Read(2, Reading{From: 2, To: 1})
		done <- true
	}()
	<-done
	if got := r.Finish(); !strings.Contains(got.Fault, "several goroutines") || got.Annealings != nil {
		t.Errorf("got %+v", got)
	}
}
