package beam

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// A line is a state of the slow search, which holds its whole path.
type line struct {
	path []int
	cost float64
	hash uint64
}

// slowTurn sorts all the offers, and keeps the first of each hash.
func slowTurn(offers []line, width int) []line {
	slices.SortStableFunc(offers, func(a, b line) int { return cmp.Compare(a.cost, b.cost) })
	var kept []line
	for _, offer := range offers {
		if len(kept) < width && !slices.ContainsFunc(kept, func(old line) bool { return old.hash == offer.hash }) {
			kept = append(kept, offer)
		}
	}
	return kept
}

func extend(next, from *[]int, move int) { *next = append(append((*next)[:0], *from...), move) }

func TestAgreesWithSortingEverything(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		widest, branches, costs, hashes := 1+random.IntN(40), 1+random.IntN(12), 1+random.IntN(50), 1+random.Uint64N(200)
		search, slow := New(nil, widest, 3, extend), []line{{}}
		for turn := range 20 {
			width := widest
			if seed%2 == 1 {
				width = 1 + random.IntN(widest)
				search.SetWidth(width)
			}
			var offers []line
			for i, from := range slow {
				for move := range random.IntN(branches + 1) {
					offer := line{append(slices.Clone(from.path), move), from.cost + float64(random.IntN(costs)), random.Uint64N(hashes) << (seed % 57)}
					offers = append(offers, offer)
					search.Offer(i, move, offer.cost, offer.hash)
				}
			}
			if search.Advance() != (len(offers) > 0) {
				t.Fatalf("seed %d, turn %d: Advance is wrong about %d offers", seed, turn, len(offers))
			}
			if len(offers) > 0 {
				slow = slowTurn(offers, width)
			}
			if len(search.States()) != len(slow) {
				t.Fatalf("seed %d, turn %d: %d states, want %d", seed, turn, len(search.States()), len(slow))
			}
			for i, want := range slow {
				if state := search.States()[i]; !slices.Equal(state, want.path) || !slices.Equal(search.Path(i), want.path) || search.Cost(i) != want.cost {
					t.Fatalf("seed %d, turn %d: state %d is %v by %v at %v, want %v", seed, turn, i, state, search.Path(i), search.Cost(i), want)
				}
			}
		}
	}
}

func TestRootIsLeftAlone(t *testing.T) {
	root := append(make([]int, 0, 8), 7)
	search := New(root, 1, 4, func(next, _ *[]int, move int) { *next = append((*next)[:0], move) })
	for turn := range 4 {
		search.Offer(0, turn, 0, 0)
		search.Advance()
	}
	if root[0] != 7 {
		t.Errorf("the root became %v", root)
	}
}

func TestCostThatIsNoNumberLoses(t *testing.T) {
	search := New(nil, 2, 1, extend)
	if search.Offer(0, 1, math.NaN(), 1); search.Advance() {
		t.Error("NaN was admitted")
	}
}

func scramble(next, from *uint64, move uint8) { *next = after(*from, move) }

func after(state uint64, move uint8) uint64 { return (state+uint64(move))*6364136223846793005 + 1 }

const branching = 8

// turn plays a game that costs next to nothing itself, and in which some offers are duplicates.
func turn(s *Search[uint64, uint8]) {
	for i, state := range s.States() {
		for move := range uint8(branching) {
			next := after(state, move)
			s.Offer(i, move, s.Cost(i)+float64(next>>54), next>>20&0xffff)
		}
	}
	s.Advance()
}

func TestLoopAllocatesNothing(t *testing.T) {
	const width, turns = 64, 200
	searches := []*Search[uint64, uint8]{New(1, width, turns, scramble), New(1, width, turns, scramble)}
	var s *Search[uint64, uint8]
	allocations := testing.AllocsPerRun(1, func() {
		s, searches = searches[0], searches[1:] // the first only warms up
		for i := range turns {
			s.Pace(time.Hour-time.Duration(i), turns-i)
			turn(s)
		}
	})
	if allocations != 0 || len(s.States()) != width {
		t.Errorf("%v allocations, and %d states", allocations, len(s.States()))
	}
	if used := len(s.history.nodes); used > width*turns/4 {
		t.Errorf("the history takes %d nodes, so dead lines are not given back", used)
	}
}

func TestPaceFillsTheTime(t *testing.T) {
	const turns, budget = 100, time.Second
	for _, slowdown := range []time.Duration{0, time.Microsecond} {
		s, left := New(1, 5000, turns, scramble), budget
		for i := range turns {
			s.Pace(left, turns-i)
			left -= time.Duration(len(s.States())) * (50*time.Microsecond + time.Duration(i)*slowdown)
			turn(s)
		}
		if left < 0 || left > budget/20 {
			t.Errorf("with each turn slower by %v a state, %v of %v are left", slowdown, left, budget)
		}
		if s.Pace(-1, 5); s.pool.width != 1 {
			t.Errorf("with no time left, the width is %d", s.pool.width)
		}
	}
}

func BenchmarkTurn(b *testing.B) {
	for _, width := range []int{100, 10_000} {
		b.Run(fmt.Sprint("width ", width), func(b *testing.B) {
			s, offers := New(1, width, 1000, scramble), 0
			b.ReportAllocs()
			for b.Loop() {
				offers += branching * len(s.States())
				turn(s)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(offers), "ns/offer")
		})
	}
}
