package params

import "math"

// An Order says that the parameter Low is always strictly less than High, whether or not they are Active.
type Order struct {
	Low, High string
}

// Holds reports whether values keep the order.
func (o Order) Holds(values Values) bool { return values[o.Low] < values[o.High] }

// Orders returns what the `below` keys of a whole space ask of its single parameters.
// Curves along one feature are ordered point by point, and any other pair at all their points,
// which keeps the functions in order everywhere.
func (s Space) Orders() []Order {
	parts := s.byName()
	var orders []Order
	for _, low := range s {
		for _, high := range parts[low.Below] {
			if low.Point.Feature != high.Point.Feature || low.Point == high.Point {
				orders = append(orders, Order{low.Name, high.Name})
			}
		}
	}
	return orders
}

// above returns the least value of p's type that is more than x.
func (p Param) above(x float64) float64 {
	if p.Int {
		return math.Floor(x) + 1
	}
	return math.Nextafter(x, math.Inf(1))
}
