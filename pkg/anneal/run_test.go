package anneal

import (
	"math"
	"math/rand"
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

var initialised = time.Now()

func TestProcessClockCountsFromBeforeThisPackage(t *testing.T) {
	since := time.Since(initialised)
	if age := ProcessClock()(); age < since || age > since+time.Minute {
		t.Errorf("the clock shows %v, and the package started %v ago", age, since)
	}
}

func TestWithinLeavesAMargin(t *testing.T) {
	for limit, want := range map[time.Duration]time.Duration{2 * time.Second: 1870 * time.Millisecond, 20 * time.Millisecond: 10 * time.Millisecond} {
		if got := Within(limit).end; got != want {
			t.Errorf("a limit of %v ends the budget at %v, want %v", limit, got, want)
		}
	}
}

// The reference implementation of a run reads the clock before every move.
func TestRunFollowsTheClock(t *testing.T) {
	const budget = 100 * time.Millisecond
	schedule := Schedule{From: 100, To: 0.1}
	for _, move := range []time.Duration{100 * time.Nanosecond, 10 * time.Microsecond, 7 * time.Millisecond} {
		var now time.Duration
		var moves, looks int64
		run := schedule.Over(Clock(func() time.Duration { looks++; return now }).Until(budget))
		for ; run.Next(); now, moves = now+move, moves+1 {
			if want := schedule.At(float64(now) / float64(budget)); math.Abs(run.scale*1024/want-1) > 0.01 {
				t.Fatalf("moves of %v: the temperature at %v is %v, want %v", move, now, run.scale*1024, want)
			}
		}
		if now < budget || now > budget+max(move, budget/1000) || looks > 10_000 || run.Next() || run.Count() != moves {
			t.Errorf("moves of %v: ended at %v after %d readings, and counted %d of %d", move, now, looks, run.Count(), moves)
		}
	}
}

// The moves are quick until the stride is full, and then one of them outlasts the budget. It makes no call
// into the runtime, and Go has one thread.
func TestRunEndsWhenMovesTurnSlow(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for name, clock := range map[string]Clock{"wall": WallClock(), "process": ProcessClock()} {
		run := Schedule{From: 9, To: 1}.Over(clock.Until(clock() + 100*time.Millisecond))
		var moves int64
		for run.left < maxStride/2 && run.Next() {
			moves++
		}
		for run.Progress() < 1 && atomic.LoadInt32(&run.floor) == 0 && run.budget.Left() > -time.Minute {
		}
		if !run.budget.Spent() || run.Next() || run.Count() != moves {
			t.Errorf("by the %s clock, a run went on with %v left, and counted %d of %d", name, run.budget.Left(), run.Count(), moves)
		}
	}
}

func TestOnlyARealClockSetsAnAlarm(t *testing.T) {
	if run := (Schedule{From: 9, To: 1}).Over(CountedClock(1).Until(100)); !run.Next() || run.alarm != nil {
		t.Error("a counted run depends on real time")
	}
}

func TestRunDraws(t *testing.T) {
	run := Schedule{From: 0.25, To: 0.25}.Over(CountedClock(1).Until(100))
	run.Next()
	for name, c := range map[string][2]float64{
		"Allowance": {rate(func(b Bits) bool { return run.Allowance(b) >= 0.5 }), math.Exp(-2)},
		"Float64":   {mean((*Rand).Float64), 0.5},
		"Intn":      {mean(func(r *Rand) float64 { return float64(r.Intn(1e9)) / 1e9 }), 0.5},
		"Intn of 3": {mean(func(r *Rand) float64 { return float64(r.Intn(3)) }), 1},
	} {
		if math.Abs(c[0]-c[1]) > 0.005 {
			t.Errorf("%s: %.4f, want %.4f", name, c[0], c[1])
		}
	}
}

var accepted int

// BenchmarkMove measures what a move costs besides its own work: the loop, a draw of what to move, and the verdict.
func BenchmarkMove(b *testing.B) {
	b.Run("Run", func(b *testing.B) {
		run, random := Schedule{From: 10, To: 1}.Over(Within(time.Hour)), Rand(1)
		for run.Moves = int64(b.N); run.Next(); {
			if bits := random.Next(); float64(30+bits.Below(1000)) <= run.Allowance(bits>>16) {
				accepted++
			}
		}
	})
	b.Run("math/rand", func(b *testing.B) {
		random := rand.New(rand.NewSource(1))
		for range b.N {
			if float64(30+random.Intn(1000)) <= 5*random.ExpFloat64() {
				accepted++
			}
		}
	})
}

func BenchmarkProcessClock(b *testing.B) {
	for clock := ProcessClock(); b.Loop(); {
		clock()
	}
}

// Each of a draw's four parts must be even, and tell nothing of the others or of the next draw's.
func TestPartsAreIndependent(t *testing.T) {
	for name, next := range map[string]func(*Rand) Bits{
		"this machine": (*Rand).Next,
		"32 bits":      func(r *Rand) Bits { r.Next(); return Bits(*r).scramble() },
	} {
		const parts, bins = 8, 16
		var counts [parts][parts][bins * bins]float64
		random := Rand(1)
		for range draws {
			pair := [2]Bits{next(&random), next(&random)}
			for i := range parts {
				for j := range i {
					// One part by its high bits, as Below reads it, and the other by its low ones, as Allowance does.
					counts[i][j][(pair[i/4]>>(i%4*16)).Below(bins)*bins+int(pair[j/4]>>(j%4*16)%bins)]++
				}
			}
		}
		for i := range parts {
			for j := range i {
				const expected, freedom = float64(draws) / (bins * bins), bins*bins - 1
				chiSquare := 0.0
				for _, count := range counts[i][j] {
					chiSquare += (count - expected) * (count - expected) / expected
				}
				if math.Abs(chiSquare-freedom) > 5*math.Sqrt(2*freedom) {
					t.Errorf("%s: parts %d and %d have a chi-square of %.0f", name, i, j, chiSquare)
				}
			}
		}
	}
}
