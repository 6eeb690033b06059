package scluster

// A Cost is the two terms of a score. Lower is better.
type Cost struct {
	Move    float64 // the statement's 1000·A
	Contact float64 // the statement's 10·B
}

// Total returns the score.
func (c Cost) Total() float64 { return c.Move + c.Contact }

// Cost returns what a valid answer costs.
func (c Case) Cost(a Answer) Cost {
	var sum Cost
	for _, own := range c.Costs(a) {
		sum.Move += own.Move
		sum.Contact += own.Contact
	}
	return sum
}

// Costs returns each individual's share of the cost. The answer's cells must be distinct and
// within the grid, but need not be connected: an individual who touches nobody pays for no contact.
func (c Case) Costs(a Answer) []Cost {
	grid := c.Grid(a)
	costs := make([]Cost, len(a))
	for i, who := range c.People {
		costs[i].Move = MoveWeight * float64(who.Home.Steps(a[i])) / float64(who.Power)
		around := grid.Touching(a[i])
		differences := 0
		for _, j := range around {
			differences += abs(int(who.Power - c.People[j].Power))
		}
		costs[i].Contact = ContactWeight * float64(differences) / float64(max(len(around), 1))
	}
	return costs
}
