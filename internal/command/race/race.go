// Package race schedules a paired comparison of two solvers: a defender and a challenger.
//
// A race is a sequence of heats. In a heat, both solvers run on the same seed and the same worker, so
// neither the test nor the machine can favour one of them. A heat that loses either run is run again whole.
//
// The package runs nothing and stores nothing. Its caller turns each [Entry] into a job, and gives
// [Race.Look] a rule for stopping early.
package race

import (
	"maps"
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
)

// A Side is one of the two solvers.
type Side int

// The sides. In a [stats.Pair], A is the defender's result and B the challenger's.
const (
	Defender Side = iota
	Challenger
)

// Unlimited is the budget of a race that may run all its heats.
const Unlimited = math.MaxInt

// An Entry is one side's run in a heat.
type Entry struct {
	result.Key
	Side Side
	heat *heat
}

// A heat is both sides' runs of one seed, on one worker.
type heat struct {
	number         int // its place in the Order
	worker         string
	started, ended int // runs
	pair           stats.Pair
}

// A Race hands out the heats of an [Order] to workers, and collects their pairs of results.
type Race struct {
	order Order
	open  []*heat // started and not complete

	prefix []stats.Pair       // of the heats before the first that is not complete
	ahead  map[int]stats.Pair // of the other complete heats, by number

	looked  int  // the length of the prefix at the last look
	decided bool // by that look
}

// New returns a race that already has these pairs, from before an interruption.
func New(order Order, earlier []stats.Pair) *Race {
	r := &Race{order: order, ahead: make(map[int]stats.Pair)}
	byKey := make(map[result.Key][]stats.Pair)
	for _, pair := range earlier {
		byKey[pair.A.Key()] = append(byKey[pair.A.Key()], pair)
	}
	for number, left := 0, len(earlier); left > 0 && number < order.heats(); number++ {
		if key := order.key(number); len(byKey[key]) > 0 {
			r.complete(number, byKey[key][0])
			byKey[key] = byKey[key][1:]
			left--
		}
	}
	return r
}

// Next returns the run that a worker should start now, if there is one. Workers names all that are present.
// Budget is how many more runs may start; the heats that are open have the first claim on it.
func (r *Race) Next(worker string, workers []string, budget int) (Entry, bool) {
	// A heat whose worker left between its two runs is lost.
	r.open = slices.DeleteFunc(r.open, func(h *heat) bool { return !slices.Contains(workers, h.worker) && h.started == h.ended })
	for _, h := range r.open {
		if h.started < 2 && h.worker == worker {
			return r.start(h), true
		}
		budget -= 2 - h.started
	}
	number, wanted := r.upcoming()
	if !wanted || budget <= 0 {
		return Entry{}, false
	}
	h := &heat{number: number, worker: worker}
	r.open = append(r.open, h)
	return r.start(h), true
}

// upcoming returns the number of the first heat that is neither open nor complete, and whether the race still needs it.
func (r *Race) upcoming() (number int, wanted bool) {
	for number = len(r.prefix); ; number++ {
		if _, complete := r.ahead[number]; !complete && !slices.ContainsFunc(r.open, func(h *heat) bool { return h.number == number }) {
			break
		}
	}
	for later := range r.ahead {
		if later > number {
			return number, true
		}
	}
	return number, number < r.order.heats() && !r.decided
}

func (r *Race) start(h *heat) Entry {
	side := r.order.sides(h.number)[h.started]
	h.started++
	return Entry{r.order.key(h.number), side, h}
}

// Done takes the result of an entry. If that completes its heat, it returns the heat's pair.
func (r *Race) Done(e Entry, res result.Result) (pair stats.Pair, complete bool) {
	h := e.heat
	if e.Side == Defender {
		h.pair.A = res
	} else {
		h.pair.B = res
	}
	if h.ended++; h.ended < 2 { // a heat that has lost a run never gets further
		return stats.Pair{}, false
	}
	r.close(h)
	r.complete(h.number, h.pair)
	return h.pair, true
}

func (r *Race) complete(number int, pair stats.Pair) {
	r.ahead[number] = stats.Pair{A: pair.A.WithoutOutput(), B: pair.B.WithoutOutput()}
	for {
		next, ok := r.ahead[len(r.prefix)]
		if !ok {
			return
		}
		delete(r.ahead, len(r.prefix))
		r.prefix = append(r.prefix, next)
	}
}

// Lost tells of an entry whose worker went away.
func (r *Race) Lost(e Entry) {
	r.close(e.heat)
}

func (r *Race) close(h *heat) {
	r.open = slices.DeleteFunc(r.open, func(other *heat) bool { return other == h })
}

// Finished reports whether no heat is open and none is to start.
func (r *Race) Finished() bool {
	_, wanted := r.upcoming()
	return len(r.open) == 0 && !wanted
}

// Look applies a stopping rule. While that says the race is decided, the only heats to start are those
// that were lost before a complete one.
//
// The rule sees only the heats before the first that is not complete, and must not change them: how soon a run
// ends says something of its score, so the first to end are no fair sample. A look takes time in proportion
// to the pairs, so an undecided race skips it until they have grown by a hundredth.
func (r *Race) Look(decided func([]stats.Pair) bool) {
	if n := len(r.prefix); r.decided || n > r.looked+r.looked/100 {
		r.looked, r.decided = n, decided(r.prefix)
	}
}

// Decided reports what the stopping rule said last.
func (r *Race) Decided() bool {
	return r.decided
}

// Pairs returns the pairs of all complete heats, in order.
func (r *Race) Pairs() []stats.Pair {
	pairs := slices.Clone(r.prefix)
	for _, number := range slices.Sorted(maps.Keys(r.ahead)) {
		pairs = append(pairs, r.ahead[number])
	}
	return pairs
}
