package search

// A kind is the form of a term of the model. Here x and y stand for its parameters.
type kind int

const (
	linear  kind = iota // x
	square              // x²
	cubic               // x³, which keeps a lopsided valley from dragging the answer to its gentle side
	quartic             // x⁴, which lets one model hold for wide and narrow regions, however pointed or flat the floor is
	drift               // x times the size of the test file, for large files may want other values than small ones
	cross               // xy, for a valley that runs askew to the axes
	bend                // x²y, for a valley that curves
	kinds
)

// A term is one summand of the model, in the parameters i and j. They differ only in a cross or a bend.
type term struct {
	kind kind
	i, j int
}

// at returns the term's value at z, in the model's units, on a test file of the given size.
func (t term) at(z []float64, size fileSize) float64 {
	x, y := z[t.i], z[t.j]
	switch t.kind {
	case linear:
		return x
	case square, cross:
		return x * y
	case cubic, bend:
		return x * x * y
	case quartic:
		return x * x * x * x
	default:
		return x * float64(size)
	}
}

// A pair is two parameters, the later one first.
type pair struct{ i, j int }

func (t term) pair() pair {
	return pair{max(t.i, t.j), min(t.i, t.j)}
}

// maxCrossed is the most parameters of which every pair gets a cross term. Among more, a pair must earn it.
const maxCrossed = 16

// firstTerms returns the terms that a model of n parameters has before it has seen any run.
func firstTerms(n int) []term {
	var terms []term
	for _, k := range []kind{linear, square, cubic, quartic, drift} {
		for i := range n {
			terms = append(terms, term{k, i, i})
		}
	}
	for i := 0; i < n && n <= maxCrossed; i++ {
		for j := range i {
			terms = append(terms, term{cross, i, j})
		}
	}
	return terms
}
