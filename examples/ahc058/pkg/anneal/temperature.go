package anneal

import (
	"math"
	"math/bits"
)

// Cost is a change in what is minimised, in whole units of the caller's choosing.
type Cost int

// A Temperature is in the units of Cost.
type Temperature int32

// exponential holds quantiles of -ln(u) for uniform u, times 1024.
var exponential = func() (table [1024]int16) {
	for i := range table {
		table[i] = int16(-1024 * math.Log((float64(i)+0.5)/1024))
	}
	return table
}()

// Allowance draws by how much a move may raise the cost. Accepting a move whose change is at most
// this is the Metropolis rule; drawing it first lets a move give up before it knows its whole change.
func (t Temperature) Allowance(b Bits) Cost {
	x := Cost(exponential[uint(b)%1024])
	if bits.UintSize == 32 {
		return Cost(t>>10)*x + Cost(t&1023)*x>>10 // the same, without a 64-bit product
	}
	return Cost(t) * x >> 10
}

// A Schedule leads geometrically from one positive value to another.
type Schedule struct{ From, To float64 }

// At returns the value at a progress from 0 to 1.
func (s Schedule) At(progress float64) float64 { return s.From * math.Pow(s.To/s.From, progress) }
