// Package beam is a beam search that removes duplicates, and allocates nothing once it is made.
//
// The loop is the caller's. In each turn, offer every move of every state with the cost and the hash
// that it would lead to, and then advance. Only the moves that survive are made, so a state
// is copied once for each place in the beam, and not once for each offer.
//
// An offer takes constant time on average, and one that is too costly a single comparison.
// A turn adds O(w log w) for the width w. The search is deterministic: of equal costs, the earlier offer wins.
package beam

import (
	"math"
	"time"
)

// A Search holds the best states after some number of turns, and the moves that led to them.
type Search[State, Move any] struct {
	states, spare []State
	last          []step[Move] // the offer that made each state
	apply         func(next, from *State, move Move)
	pool          pool[Move]
	history       history[Move]

	left          time.Duration // at the last call of Pace
	spent, served float64       // recent time, and the states expanded in it
}

// New returns a search that starts from root and keeps at most width states, which must be 1 or more.
//
// Apply must make next the state that a move leads to. Next holds an old state or the zero value,
// never root's memory, so a state with slices can reuse theirs: append(next.cells[:0], from.cells...).
//
// Turns is how many turns to make room for. More are allowed, but may allocate.
func New[State, Move any](root State, width, turns int, apply func(next, from *State, move Move)) *Search[State, Move] {
	if width < 1 {
		panic("beam: the width is below 1")
	}
	s := &Search[State, Move]{apply: apply, states: make([]State, 1, width), spare: make([]State, width), last: make([]step[Move], 1, width)}
	s.states[0] = root
	s.pool.offers, s.pool.slots = make([]step[Move], 0, 2*width), make([]int32, 8*width)
	s.pool.reset(width)
	if observed {
		s.pool.observeNew()
	}
	s.history.nodes = make([]node[Move], 1, 1+int(math.Min(float64(width)*float64(turns), maxReserved)))
	return s
}

// States returns the states of the beam, the cheapest first. They hold until Advance.
func (s *Search[State, Move]) States() []State { return s.states }

// Cost returns the cost that state i was offered with. The root's is 0.
func (s *Search[State, Move]) Cost(i int) float64 { return s.last[i].cost }

// Admits reports whether an offer of this cost could still survive the turn.
// Asking first, with a lower bound, saves working out the rest.
func (s *Search[State, Move]) Admits(cost float64) bool { return cost < s.pool.bound }

// Offer proposes a move from state i. The cost, which should be low, and the hash are those of the state
// that it leads to. Of a turn's offers with one hash only the cheapest counts, so hashing just a part of
// the state, such as a position, keeps the beam varied. The hash need not be well mixed.
func (s *Search[State, Move]) Offer(i int, move Move, cost float64, hash uint64) {
	if cost < s.pool.bound {
		s.pool.add(step[Move]{cost: cost, hash: hash, from: int32(i), move: move})
	}
}

// Advance ends the turn: the best offers become the states.
// If there were none, it changes nothing and returns false.
func (s *Search[State, Move]) Advance() bool {
	best := s.pool.best()
	if len(best) == 0 {
		return false
	}
	if observed {
		s.pool.observeTurn(best)
	}
	next := s.spare[:len(best)]
	for i := range best {
		offer := &best[i]
		s.apply(&next[i], &s.states[offer.from], offer.move)
		offer.from = s.history.add(s.last[offer.from].from, offer.move)
	}
	for i := range s.last {
		s.history.release(s.last[i].from)
	}
	if s.last[0].from == rootNode {
		var zero State
		s.states[0] = zero // its slices are the caller's, and must not be written to
	}
	s.states, s.spare, s.last = next, s.states, append(s.last[:0], best...)
	s.pool.reset(s.pool.width)
	return true
}

// Path returns the moves from the root to state i, in a new slice. State 0 is the best.
func (s *Search[State, Move]) Path(i int) []Move { return s.history.path(s.last[i].from) }

// SetWidth sets how many states survive from this turn on, within 1 and the width that New got.
// Call it before the turn's first offer.
func (s *Search[State, Move]) SetWidth(width int) { s.pool.reset(max(1, min(width, cap(s.states)))) }

// Pace sets the width so that the turns to come, this one included, fill the time that is left.
// Call it at the start of every turn. Once the time is up the width is 1, so the search still reaches its end.
func (s *Search[State, Move]) Pace(left time.Duration, turns int) {
	const memory = 0.75 // of the turns before, so that one hiccup does not empty the beam
	s.spent = memory * s.spent
	if s.served > 0 {
		s.spent += float64(s.left - left)
	}
	// The states in hand are expanded whatever the width, and the next ones are still to be made.
	width := float64(cap(s.states))
	if left <= 0 {
		width = 1
	} else if s.spent > 0 {
		affordable := float64(left) * s.served / s.spent
		width = math.Min(width, (affordable-float64(len(s.states)))/float64(max(turns, 1)))
	}
	s.SetWidth(int(width))
	s.left, s.served = left, memory*s.served+float64(len(s.states))
}
