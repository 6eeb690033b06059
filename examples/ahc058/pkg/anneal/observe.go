package anneal

import "io"

// This file is how a solver tells `quench run --observe` what it does. That command compiles another file in its
// place. In any other build these functions do nothing, and `quench pack` drops their calls, names and all.
// They speak of the one search that is under way, so call them from one goroutine.

// Observed is true under `quench run --observe`. Work that serves only these functions goes under "if Observed",
// as does a call whose arguments call a function, index a slice or follow a pointer, since those are still evaluated.
const Observed = false

// Phase names the annealing or beam search that starts next. Those of one name are summarised together.
// The function cost returns the current cost, in the units of the temperature. It is called between moves, some dozens
// of times, so it may be slow. If it is nil, costs are the sum of what Accepted is told.
func Phase(name string, cost func() float64) {}

// Trying says that a move of this kind is about to be tried. A named Choice says so itself.
func Trying(kind string) {}

// Accepted says that the move being tried is made, and changes the cost by delta: a gain is negative.
func Accepted(delta float64) {}

// Cooling stands in for Run.Next in a loop that has no Run. Call it between moves, whenever the temperature is set.
// Progress is the point on the schedule, from 0 to 1. Each annealing of such a loop starts with a call of Phase.
func Cooling(s Schedule, progress, temperature float64) {}

// BeamOffer and BeamTurn tell of a beam search that does not use package beam. Call BeamOffer for each offer that is
// good enough to be considered. Duplicate is whether it meets another of the same turn that counts as the same state.
func BeamOffer(duplicate bool) {}

// BeamTurn ends a turn, in which so many states survive. Cost returns that of each. A search is taken to go on for
// as long as its turns count up.
func BeamTurn(turn, width int, cost func(state int) float64) {}

// Film offers the current answer, as often as you like. Now and then write is called, to print it as the solver would.
func Film(write func(io.Writer)) {}

// Name gives the kinds of move their names, in the order of the weights. Each Draw is then a call of Trying.
func (c Choice) Name(kinds ...string) {}

func (c Choice) observeDraw(kind int) {}
func (r *Run) observeReading()        {}
func (r *Run) observeMove()           {}
