package params

import "iter"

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
	for i, p := range s {
		for low, high := range ordered(s[i:i+1], parts[p.Below]) {
			orders = append(orders, Order{low.Name, high.Name})
		}
	}
	return orders
}

// ordered yields the pairs that must be in order for one declaration to stay below another.
func ordered(lower, upper Space) iter.Seq2[Param, Param] {
	return func(yield func(low, high Param) bool) {
		for _, low := range lower {
			for _, high := range upper {
				if (low.Point.Feature != high.Point.Feature || low.Point == high.Point) && !yield(low, high) {
					return
				}
			}
		}
	}
}
