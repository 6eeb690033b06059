package anneal

import "testing"

func TestBestAgainstACopyForEachGain(t *testing.T) {
	for seed := range Rand(200) {
		random := seed
		var cost, saved, lowest float64
		var saves, gains int
		best := NewBest(cost, func() { saved, saves = cost, saves+1 })
		for range random.Intn(300) {
			next := cost + float64(random.Intn(6)-3)
			best.Before(next)
			if cost = next; cost < lowest {
				lowest, gains = cost, gains+1
			}
		}
		best.Flush()
		if saved != lowest || best.Cost != lowest || saves > gains+1 {
			t.Fatalf("seed %d: saved %v and holds %v after %d copies, want %v after at most %d", seed, saved, best.Cost, saves, lowest, gains+1)
		}
	}
}

func TestBestCopiesAStringOfGainsOnce(t *testing.T) {
	saves := 0
	best := NewBest(10, func() { saves++ })
	for _, cost := range []float64{9, 8, 8, 7, 9, 10} {
		best.Before(cost)
	}
	if best.Flush(); saves != 1 {
		t.Errorf("%d copies, want 1", saves)
	}
}

// BenchmarkBest follows a cost that mostly falls, with a state of 8 KB.
func BenchmarkBest(b *testing.B) {
	state, saved := make([]int64, 1000), make([]int64, 1000)
	b.Run("Best", func(b *testing.B) {
		random, cost := Rand(1), 0.0
		best := NewBest(cost, func() { copy(saved, state) })
		for b.Loop() {
			cost += random.Float64() - 0.9
			best.Before(cost)
		}
	})
	b.Run("a copy for each gain", func(b *testing.B) {
		random, cost, lowest := Rand(1), 0.0, 0.0
		for b.Loop() {
			if cost += random.Float64() - 0.9; cost < lowest {
				lowest = cost
				copy(saved, state)
			}
		}
	})
}
