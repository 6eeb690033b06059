package anneal

import (
	"math"
	"testing"
	"time"
)

const draws = 200_000

// mean averages a sample drawn with a fixed seed.
func mean(sample func(*Rand) float64) float64 {
	r, sum := Rand(1), 0.0
	for range draws {
		sum += sample(&r)
	}
	return sum / draws
}

func rate(event func(Bits) bool) float64 {
	return mean(func(r *Rand) float64 {
		if event(r.Next()) {
			return 1
		}
		return 0
	})
}

func TestDrawsFollowTheirDistributions(t *testing.T) {
	for _, tt := range []struct {
		name      string
		got, want float64
	}{
		{"Below's lowest", rate(func(b Bits) bool { return b.Below(7) == 0 }), 1.0 / 7},
		{"Below's highest", rate(func(b Bits) bool { return (b >> 48).Below(7) >= 6 }), 1.0 / 7},
		{"Hit", rate(func(b Bits) bool { return b.Hit(Chance(0.3)) }), 0.3},
		{"Hit for sure", rate(func(b Bits) bool { return b.Hit(Chance(1)) }), 1},
		{"Round", mean(func(r *Rand) float64 { return float64(r.Round(2.25)) }), 2.25},
		{"Metropolis at 1", rate(func(b Bits) bool { return Temperature(1000).Allowance(b) >= 1000 }), math.Exp(-1)},
		{"Metropolis at 3", rate(func(b Bits) bool { return Temperature(1e6).Allowance(b) >= 3e6 }), math.Exp(-3)},
	} {
		if math.Abs(tt.got-tt.want) > 0.005 {
			t.Errorf("%s: %.4f, want %.4f", tt.name, tt.got, tt.want)
		}
	}
}

func TestSchedule(t *testing.T) {
	s := Schedule{From: 100, To: 1}
	for progress, want := range map[float64]float64{0: 100, 0.5: 10, 1: 1} {
		if got := s.At(progress); math.Abs(got-want) > 1e-9 {
			t.Errorf("At(%v) = %v, want %v", progress, got, want)
		}
	}
}

func TestSharesDivideWhatIsLeft(t *testing.T) {
	var now time.Duration
	whole := Clock(func() time.Duration { return now }).Until(100)
	now = 20
	half := whole.Share(0.5)
	if now = 30; half.Progress() != 0.25 || half.Spent() {
		t.Errorf("10 into a share of 40: progress %v, spent %v", half.Progress(), half.Spent())
	}
	if now = 60; half.Progress() != 1 || !half.Spent() || whole.Spent() {
		t.Errorf("at its end the share has progress %v", half.Progress())
	}
	if now = 150; whole.Share(0.5).Progress() != 1 {
		t.Error("a share of an overrun budget has time left")
	}
}
