package solver

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"contest/pkg/anneal"
	"contest/pkg/game"
)

// counted returns a budget that lasts for the given number of looks at the clock, on any machine.
func counted(looks time.Duration) anneal.Budget {
	return anneal.CountedClock(10 * time.Microsecond).Until(looks * 10 * time.Microsecond)
}

// randomStart returns a solver for the test of a seed, and a greedy plan for it.
func randomStart(seed uint64) (*solver, *chain, result) {
	s := &solver{test: game.Generate(seed), random: anneal.Rand(seed)}
	p := s.mutate(firstPolicy(s.randomLadder(s.randomKind())))
	c := p.ladder.chain(s.test)
	return s, c, p.play(c)
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }

func checkResult(t *testing.T, test *game.Test, r result) {
	t.Helper()
	made, exact := test.Play(r.plan)
	if apples, _ := exact.Float64(); made != r.plan || !near(apples, r.apples) {
		t.Fatalf("claims %v apples, and the rules give %v; valid: %v", r.apples, apples, made == r.plan)
	}
}

func TestGreedyAndBeamFollowTheRules(t *testing.T) {
	const seeds = 30
	gains := 0
	for seed := range uint64(seeds) {
		s, c, start := randomStart(seed)
		checkResult(t, s.test, start)
		r := s.beam.search(c, &start, s.randomTactics(), float64(1+seed), counted(1e6))
		checkResult(t, s.test, r)
		if r.apples < start.apples {
			t.Errorf("seed %d: the beam fell from %v to %v apples", seed, start.apples, r.apples)
		} else if r.apples > start.apples {
			gains++
		}
	}
	if gains < seeds*2/3 {
		t.Errorf("the beam improved only %d of %d greedy plans", gains, seeds)
	}
}

// lagrangian is the reference for a guide: it plays the plan on credit, from just after a turn's purchase.
func lagrangian(c *chain, g *guide, plan game.Plan, s state, turn int) (value float64) {
	plan[turn] = game.Wait
	for ; turn < game.Turns; turn++ {
		if plan[turn] != game.Wait {
			value -= g.shadow[turn] * c.cost(&s, plan[turn])
		}
		value += g.shadow[turn+1] * c.step(&s, plan[turn])
	}
	return value
}

func TestGuideIsTheLagrangian(t *testing.T) {
	g := new(guide)
	for seed := range uint64(40) {
		s, c, start := randomStart(seed)
		g.follow(c, &start.plan, 0.002, 1.1)
		turn, i := s.random.Intn(game.Turns-10), s.random.Intn(len(c.kinds))
		base, other := startState(), startState()
		for level := range game.Levels {
			other.stacks[i].power[level] = float64(s.random.Intn(50))
			other.stacks[i].count[level%3] = float64(s.random.Intn(1000))
		}
		reference := lagrangian(c, g, start.plan, other, turn)
		check := func(what string, got float64, to state) {
			want := lagrangian(c, g, start.plan, to, turn) - reference
			if math.Abs(got-want) > 1e-9*(1+math.Abs(reference)+math.Abs(want)) {
				t.Errorf("seed %d: %s changes the value by %v, want %v", seed, what, got, want)
			}
		}

		var gains [game.Levels]float64
		value := &g.stacks[turn][i]
		check("an empty stack", value.at(&base.stacks[i], &gains)-value.at(&other.stacks[i], &gains), base)
		for level, gain := range gains {
			more := other
			more.stacks[i].power[level]++
			check("a power", gain, more)
		}
		more, kind := other, c.flat[s.random.Intn(len(c.flat))]
		more.flatPower[kind]++
		more.flatIncome += c.yield[kind]
		check("a flat kind", g.flat[turn][kind], more)
	}
}

func TestBucketsKeepTheBestOfEachKey(t *testing.T) {
	random := anneal.Rand(1)
	var b buckets
	for depth := 1; depth <= 6; depth++ {
		b.reset(depth, 1.5)
		for range 50 {
			all := make([][]offer, len(b.floors))
			for range random.Intn(200) {
				bucket := b.of(math.Pow(2, 12*random.Float64()) - 1)
				o := offer{value: random.Float64() - 0.5, key: uint32(random.Intn(8))}
				b.add(bucket, o)
				all[bucket] = append(all[bucket], o)
			}
			var want []offer
			for _, offers := range all {
				slices.SortFunc(offers, func(x, y offer) int { return cmp.Compare(y.value, x.value) })
				seen := map[uint32]bool{}
				for _, o := range offers {
					if !seen[o.key] && len(seen) < depth {
						seen[o.key], want = true, append(want, o)
					}
				}
			}
			if got := b.drain(nil); !slices.Equal(got, want) {
				t.Fatalf("depth %d: kept %v, want %v", depth, got, want)
			}
		}
	}
}

func TestSolveAnswersWhateverTheTime(t *testing.T) {
	// Beside a usual test, the two ends of the contest's ranges.
	cheap, dear := new(game.Test), new(game.Test)
	for m := range game.Wait {
		least := int64(math.Pow(500, float64(m.Level())))
		cheap.Yield[m.Kind()], cheap.Price[m] = 100, 100*least
		dear.Yield[m.Kind()], dear.Price[m] = 1, 100*least
	}
	cheap.Yield[0], cheap.Price[0], dear.Price[0] = 1, 1, 1
	for i, test := range []*game.Test{game.Generate(1), cheap, dear} {
		var scores []int
		for _, looks := range []time.Duration{0, 50, 3000} {
			score, err := test.Score(Solve(test, counted(looks), 1))
			if err != nil || score == 0 {
				t.Fatalf("test %d, %d looks: %d, %v", i, looks, score, err)
			}
			scores = append(scores, score)
		}
		if scores[2] <= scores[0] {
			t.Errorf("test %d: the search gained nothing: %v", i, scores)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	s, c, start := randomStart(1)
	tactics := s.randomTactics()
	for b.Loop() {
		s.beam.search(c, &start, tactics, 32, counted(1e6))
	}
}
