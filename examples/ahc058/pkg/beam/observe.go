package beam

// This file is how a search tells `quench run --observe` what it does. That command compiles another file in its place.
// Any other build, and the submission, has none of it.

const observed = false

func (p *pool[Move]) observeNew()                   {}
func (p *pool[Move]) observeDuplicate()             {}
func (p *pool[Move]) observeTurn(best []step[Move]) {}
