package game

import (
	"bytes"
	"math/big"
	"slices"
	"strings"
	"testing"

	"contest/pkg/fastio"
)

// planOf returns a plan that waits after the given turns.
func planOf(turns ...Machine) (p Plan) {
	for i := copy(p[:], turns); i < Turns; i++ {
		p[i] = Wait
	}
	return p
}

func TestScore(t *testing.T) {
	test := Generate(1)
	for _, c := range []struct {
		plan  Plan
		score int
		err   string
	}{
		{planOf(), 0, ""},
		{planOf(0), 896578, ""},          // 500 apples
		{planOf(0, Wait, 0), 996000, ""}, // 2 × 498
		{planOf(0, 0), 0, "turn 1: too few apples for level 0 of kind 0"},
	} {
		score, err := test.Score(c.plan)
		if score != c.score || (err == nil) != (c.err == "") || err != nil && err.Error() != c.err {
			t.Errorf("%v: got %d, %v; want %d, %q", c.plan[:3], score, err, c.score, c.err)
		}
	}
}

func TestPlayWaitsWhereItCannotPay(t *testing.T) {
	if made, _ := Generate(1).Play(planOf(0, 0, 0)); made != planOf(0, Wait, 0) {
		t.Errorf("made %v", made[:4])
	}
}

// With a power of 1 at each level, bought in the first four turns, the apples are a sum of binomial coefficients.
func TestPlayBeyond64Bits(t *testing.T) {
	test := &Test{Yield: [Kinds]int64{1 << 40}}
	want := new(big.Int)
	for level := range int64(Levels) {
		want.Add(want, new(big.Int).Binomial(Turns-level, level+1))
	}
	want.Lsh(want, 40).Add(want, big.NewInt(1))
	if _, got := test.Play(planOf(0, 1, 2, 3)); got.Cmp(want) != 0 || got.IsUint64() {
		t.Errorf("got %v apples, want %v", got, want)
	}
}

func TestGeneratedTestsAreInRangeAndReadBack(t *testing.T) {
	for seed := range uint64(50) {
		test := Generate(seed)
		if test.Yield[0] != 1 || test.Price[0] != 1 || !slices.IsSorted(test.Yield[:]) || test.Yield[Kinds-1] > 100 {
			t.Fatalf("seed %d: %v", seed, test)
		}
		for m, price := range test.Price {
			least := test.Yield[m/Levels] * []int64{1, 500, 250_000, 125_000_000}[m%Levels]
			if price < least || price > 100*least {
				t.Fatalf("seed %d: machine %d costs %d", seed, m, price)
			}
		}
		var text bytes.Buffer
		stream := fastio.New(&text, &text)
		test.Write(stream)
		stream.Flush()
		if got := ReadTest(stream); *got != *test {
			t.Fatalf("seed %d: read %v, wrote %v", seed, got, test)
		}
	}
}

func TestParsePlan(t *testing.T) {
	plan := planOf(0, Wait, Kind(9).At(3), Kind(2).At(1))
	var text strings.Builder
	plan.Write(&text)
	if !strings.HasPrefix(text.String(), "0 0\n-1\n3 9\n1 2\n") {
		t.Errorf("wrote %.20q", &text)
	}
	if got, err := ParsePlan("# a comment\n\n" + strings.ReplaceAll(text.String(), "\n", " \r\n")); got != plan || err != nil {
		t.Errorf("read %v, %v", got[:4], err)
	}
	waits := strings.Repeat("-1\n", Turns-1)
	for _, last := range []string{"", "-1\n-1", "4 0", "0 10", "-1 0", "0", "0 0 0", "a b"} {
		if _, err := ParsePlan(waits + last); err == nil {
			t.Errorf("an answer that ends with %q was accepted", last)
		}
	}
}
