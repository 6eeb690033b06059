package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A system is a weighted least-squares problem from which each block's own level has been removed.
type system struct {
	design  *mat.Dense
	costs   []float64
	roots   []float64 // of the weights, by which the rows are multiplied
	freedom float64
}

func (m *model) system(data dataset) system {
	rows, width := len(data.rows), len(m.terms)
	sys := system{design: mat.NewDense(rows, width, nil), costs: make([]float64, rows), roots: make([]float64, rows)}
	z, mean := make([]float64, len(m.scale)), make([]float64, width)
	for first, end := 0, 0; first < rows; first = end {
		clear(mean)
		total, squares, meanCost := 0.0, 0.0, 0.0
		for end = first; end < rows && data.rows[end].block == data.rows[first].block; end++ {
			r := data.rows[end]
			m.standardise(z, r.at)
			features := sys.design.RawRowView(end)
			for k, t := range m.terms {
				features[k] = t.at(z, r.size)
			}
			floats.AddScaled(mean, r.weight, features)
			meanCost += r.weight * (r.cost - data.rows[first].cost)
			total, squares = total+r.weight, squares+r.weight*r.weight
		}
		for i := first; i < end; i++ {
			sys.roots[i] = math.Sqrt(data.rows[i].weight)
			features := sys.design.RawRowView(i)
			floats.AddScaled(features, -1/total, mean)
			floats.Scale(sys.roots[i], features)
			sys.costs[i] = sys.roots[i] * (data.rows[i].cost - data.rows[first].cost - meanCost/total)
		}
		sys.freedom += total - squares/total
	}
	return sys
}

// residuals returns what the coefficients leave unexplained in each row, without its weight.
func (sys system) residuals(coefficients []float64) []float64 {
	left := make([]float64, len(sys.costs))
	for i := range left {
		left[i] = (sys.costs[i] - floats.Dot(sys.design.RawRowView(i), coefficients)) / sys.roots[i]
	}
	return left
}

// spread returns the deviation of the costs within blocks.
func (sys system) spread() float64 {
	return math.Sqrt(floats.Dot(sys.costs, sys.costs) / sys.freedom)
}

// gram returns designᵀ·design. It takes the rows in batches that fit a processor's cache.
func (sys system) gram() *mat.SymDense {
	const batch = 128
	rows, width := sys.design.Dims()
	gram := mat.NewSymDense(width, nil)
	var columns mat.Dense
	for first := 0; first < rows; first += batch {
		end := min(first+batch, rows)
		columns.Reset()
		columns.ReuseAs(width, end-first)
		columns.Copy(sys.design.Slice(first, end, 0, width).T())
		gram.SymRankK(gram, 1, &columns)
	}
	return gram
}
