package anneal_test

import (
	"fmt"
	"math"
	"testing"

	"quench/pkg/anneal"
)

func ExampleChoice() {
	moves, random := anneal.NewChoice(3, 1, 0), anneal.Rand(1)
	moves.Name("shift", "swap", "rebuild") // for quench run --observe
	var drawn [3]float64
	for range 100_000 {
		drawn[moves.Draw(random.Next())] += 1e-5
	}
	fmt.Printf("%.2f\n", drawn)
	// Output: [0.75 0.25 0.00]
}

// Over all 65,536 draws, each kind comes up as often as its weight says.
func TestChoiceFollowsItsWeights(t *testing.T) {
	random := anneal.Rand(1)
	for range 50 {
		weights, total := make([]float64, 1+random.Intn(9)), 0.0
		for total == 0 {
			for i := range weights {
				weights[i] = float64(random.Intn(3)) * math.Pow(1e4, random.Float64()-0.5)
				total += weights[i]
			}
		}
		choice, drawn := anneal.NewChoice(weights...), make([]float64, len(weights))
		for b := range anneal.Bits(1 << 16) {
			drawn[choice.Draw(random.Next()<<16|b)]++
		}
		for i, w := range weights {
			if want := w / total * (1 << 16); math.Abs(drawn[i]-want) > 1 || w == 0 && drawn[i] > 0 {
				t.Fatalf("weights %v: kind %d is drawn %v times, want %v", weights, i, drawn[i], want)
			}
		}
	}
}

func TestChoiceRefusesBadWeights(t *testing.T) {
	for _, weights := range [][]float64{{0, 0}, {2, -1}, {1, math.NaN()}} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("weights %v are taken", weights)
				}
			}()
			anneal.NewChoice(weights...)
		}()
	}
}

func BenchmarkChoiceOfFour(b *testing.B) {
	choice, random, sum := anneal.NewChoice(4, 3, 2, 1), anneal.Rand(1), 0
	for range b.N {
		sum += choice.Draw(random.Next())
	}
	b.ReportMetric(float64(sum)/float64(b.N), "mean-kind")
}
