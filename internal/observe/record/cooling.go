package record

import (
	"cmp"
	"math"
	"slices"
)

// Steps is into how many equal parts a schedule is divided.
const Steps = 40

// Annealings are all those of one name.
type Annealings struct {
	Phase[Cooling]
	Kinds []Kind `json:"kinds"` // of move; the first has no name, and stands for the moves that were given none
	From  End    `json:"from"`
	To    End    `json:"to"`
	// Absolute is set if the solver told its cost. Otherwise costs count from 0 at the start of each annealing.
	Absolute bool `json:"absolute,omitempty"`
	// Records counts the moves that led to a new lowest cost, by the size of their gain: see RecordSize.
	Records [sizes]int64 `json:"records"`
	// Last is set if the solver's last annealing was one of these.
	Last bool `json:"last,omitempty"`
}

const sizes = 64

// RecordSize returns the gain of the moves at an index of Records, as a multiple of the schedule's first temperature.
func RecordSize(index float64) float64 { return math.Exp2((index - sizes/2) / 2) }

func recordIndex(size float64) int {
	return int(min(max(math.Round(2*math.Log2(size))+sizes/2, 0), sizes-1))
}

// An End is where the schedules of a phase start, or end.
type End struct {
	LogSum float64 `json:"log_sum"` // of the temperatures
	// Factors are the parameters of which the temperature was a multiple in every annealing, as far as the source shows.
	Factors []string `json:"factors,omitempty"`
}

// Mean returns the geometric mean of the temperatures, given how many there were.
func (e End) Mean(count int) float64 { return math.Exp(e.LogSum / float64(count)) }

// A Kind is a kind of move.
type Kind struct {
	Name string `json:"name"`
	// Weight is the parameter of which its weight is a multiple, or "1-" and the name of one that it is the rest of.
	Weight string `json:"weight,omitempty"`
}

// Label returns the kind's name, or words for one that has none.
func (k Kind) Label() string { return cmp.Or(k.Name, "(no name)") }

// A Cooling has a Step for each part of the schedule, from hot to cold.
type Cooling [Steps]Step

// A Step holds sums over the N annealings that went through one part of the schedule. N is 0 if none did.
type Step struct {
	N           int     `json:"n,omitempty"`
	At          float64 `json:"at,omitempty"` // when the step ended
	Seconds     float64 `json:"seconds,omitempty"`
	Temperature float64 `json:"temperature,omitempty"`
	Cost        float64 `json:"cost,omitempty"`   // at the step's end
	Best        float64 `json:"best,omitempty"`   // the lowest cost up to there
	Change      float64 `json:"change,omitempty"` // of the cost, within the step
	// Moves are by the index of their Kind. A sample has only one, for all kinds together.
	Moves []Moves `json:"moves,omitempty"`
}

// Moves counts some moves.
type Moves struct {
	Tried    int64   `json:"tried,omitempty"`
	Accepted int64   `json:"accepted,omitempty"`
	Uphill   int64   `json:"uphill,omitempty"` // accepted, though they raised the cost
	Gain     float64 `json:"gain,omitempty"`   // by how much the others lowered it
	Loss     float64 `json:"loss,omitempty"`   // by how much those raised it
}

// Plus returns the sum of two counts.
func (m Moves) Plus(o Moves) Moves {
	return Moves{m.Tried + o.Tried, m.Accepted + o.Accepted, m.Uphill + o.Uphill, m.Gain + o.Gain, m.Loss + o.Loss}
}

// All returns the step's moves of all kinds.
func (s Step) All() (all Moves) {
	for _, m := range s.Moves {
		all = all.Plus(m)
	}
	return all
}

// add adds a step of another phase, whose kinds have these indices here.
func (s *Step) add(o Step, index func(kind int) int) {
	s.N, s.At, s.Seconds, s.Temperature = s.N+o.N, s.At+o.At, s.Seconds+o.Seconds, s.Temperature+o.Temperature
	s.Cost, s.Best, s.Change = s.Cost+o.Cost, s.Best+o.Best, s.Change+o.Change
	for kind, m := range o.Moves {
		i := index(kind)
		for len(s.Moves) <= i {
			s.Moves = append(s.Moves, Moves{})
		}
		s.Moves[i] = s.Moves[i].Plus(m)
	}
}

// Add adds the sums of another run's phase. It leaves out that one's samples.
func (a *Annealings) Add(o *Annealings) {
	a.From.add(o.From, a.Count == 0)
	a.To.add(o.To, a.Count == 0)
	a.Absolute = o.Absolute && (a.Absolute || a.Count == 0)
	a.Name, a.Count, a.Last = o.Name, a.Count+o.Count, a.Last || o.Last
	for size, n := range o.Records {
		a.Records[size] += n
	}
	for _, kind := range o.Kinds {
		if a.kind(kind.Name) < 0 {
			a.Kinds = append(a.Kinds, kind)
		}
	}
	for i, step := range o.Sum {
		a.Sum[i].add(step, func(kind int) int { return a.kind(o.Kinds[kind].Name) })
	}
}

// kind returns the index of a kind, or -1.
func (a *Annealings) kind(name string) int {
	for i := range a.Kinds {
		if a.Kinds[i].Name == name {
			return i
		}
	}
	return -1
}

func (e *End) add(o End, first bool) {
	if e.LogSum += o.LogSum; first {
		e.Factors = o.Factors
	} else if !slices.Equal(e.Factors, o.Factors) {
		e.Factors = nil
	}
}

// A Tally is the moves of one kind over the whole schedule.
type Tally struct {
	Kind
	Moves
}

// Tallies returns those of the kinds that occurred, the most tried first.
func (a *Annealings) Tallies() []Tally {
	tallies := make([]Tally, len(a.Kinds))
	for _, step := range a.Sum {
		for i, m := range step.Moves {
			tallies[i] = Tally{a.Kinds[i], tallies[i].Plus(m)}
		}
	}
	slices.SortStableFunc(tallies, func(a, b Tally) int { return cmp.Compare(b.Tried, a.Tried) })
	return slices.DeleteFunc(tallies, func(t Tally) bool { return t.Moves == Moves{} })
}

// All returns the moves of all kinds over the whole schedule.
func (a *Annealings) All() (sum Moves) {
	for _, step := range a.Sum {
		sum = sum.Plus(step.All())
	}
	return sum
}
