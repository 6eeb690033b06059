package anneal

// A Best keeps the best state that a search has been in, without a copy for each gain: a state is saved only
// when the search is about to leave it for a worse one. A string of gains so costs one copy, and any other move
// two comparisons.
type Best struct {
	// Cost is the lowest so far.
	Cost float64

	save    func()
	unsaved bool // the current state has that cost, and is not saved
}

// NewBest starts from a state of the given cost. The function save must copy the current state to a safe place.
func NewBest(cost float64, save func()) Best { return Best{cost, save, true} }

// Before must be called before each move is made, with the cost that it leads to.
// A state that is no valid answer has the cost +Inf.
func (b *Best) Before(cost float64) {
	if cost < b.Cost {
		b.Cost, b.unsaved = cost, true
	} else if cost > b.Cost {
		b.Flush()
	}
}

// Flush makes sure that the best state is saved. Call it when the search ends, or jumps to another state.
func (b *Best) Flush() {
	if b.unsaved {
		b.unsaved = false
		b.save()
	}
}
