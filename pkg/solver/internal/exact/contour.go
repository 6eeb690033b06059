package exact

import "quench/pkg/solver/internal/grid"

// An outline is what a cell's ring says of the cluster's contour there.
type outline struct {
	// sides counts the stretches of empty cells that part the ring. With at most one,
	// filling or emptying the cell neither joins nor parts anything.
	sides uint8
	// exits holds, for each side, the direction in which the contour leaves it.
	exits [4]grid.Dir
	// exitSet holds the same as a set.
	exitSet grid.Ring
	// slides holds the offsets of the empty cells that touch all the parts of the ring, repeated to fill it; or zeros.
	slides [8]grid.Cell
	// substitutes holds the same, but zeros where the ring is in one part.
	substitutes [8]grid.Cell
}

var outlines = func() (table [256]outline) {
	for ring := 1; ring < 256; ring++ {
		table[ring] = outlineOf(grid.Ring(ring))
	}
	for ring := range table {
		o, found := &table[ring], []grid.Cell(nil)
		for d, offset := range grid.Around {
			if with := ring | 1<<uint(d); with != ring && table[with].sides <= 1 {
				found = append(found, offset)
			}
		}
		for i := 0; i < 8 && found != nil; i++ {
			o.slides[i] = found[i%len(found)]
		}
		if o.sides > 1 {
			o.substitutes = o.slides
		}
	}
	return table
}()

func has(ring grid.Ring, d grid.Dir) bool { return ring>>(d%8)&1 != 0 }

// clockwise returns the first direction of a ring, from d on. The ring must not be empty.
func clockwise(ring grid.Ring, d grid.Dir) grid.Dir {
	for !has(ring, d) {
		d++
	}
	return d % 8
}

func outlineOf(ring grid.Ring) (o outline) {
	for d := range grid.Dir(8) {
		// A side starts with an empty straight neighbour: an empty corner alone parts nothing.
		if d%2 == 1 && !has(ring, d) && (has(ring, d+7) || has(ring, d+6)) {
			o.exits[o.sides] = clockwise(ring, d)
			o.exitSet |= 1 << clockwise(ring, d)
			o.sides++
		}
	}
	return o
}

// A course is a direction with its offset, which saves a tracer from waiting for one more table.
type course struct {
	heading grid.Dir
	step    grid.Cell
}

// turns gives the course on which a contour leaves a cell, from its ring and the direction in which the contour came.
var turns = func() (table [256][8]course) {
	for ring := 1; ring < 256; ring++ {
		for d := range grid.Dir(8) {
			// Moore's tracing: go on from just after the last cell known to be empty.
			heading := clockwise(grid.Ring(ring), d+6+d%2)
			table[ring][d] = course{heading, grid.Around[heading]}
		}
	}
	return table
}()

// A tracer follows a contour of the cluster, by Moore-neighbour tracing.
type tracer struct {
	at grid.Cell
	course
}

func setOut(c grid.Cell, d grid.Dir) tracer { return tracer{c, course{d, grid.Around[d%8]}} }

func (b *Board) advance(w tracer) tracer {
	at := w.at + w.step
	return tracer{at, turns[b.ring[at]][w.heading%8]}
}

// canVacate reports whether the cluster stays connected without c, judging by the rings.
//
// A tracer sets out from each side of c. One that comes back to another side has gone right
// round a part that hangs on c alone. One that comes back to its own has gone round a hole.
// Where c is the last thing to close a hole, the marks of the loop round it are updated, as c is about to be vacated.
func (b *Board) canVacate(c grid.Cell) bool {
	o := &outlines[b.ring[c]]
	if o.sides <= 1 {
		return true
	}
	var tracers [4]tracer
	for i, exit := range o.exits {
		tracers[i] = setOut(c, exit)
	}
	n := uint16(0)
	exits, out := o.exits, int(o.sides)
	for {
		for i := 0; i < out; i++ {
			w := b.advance(tracers[i%4])
			tracers[i%4] = w
			b.queue[n] = w.at
			n++
			if w.at != c {
				continue
			}
			if w.heading != exits[i%4] {
				return false
			}
			if out--; out == 1 {
				b.openLoop(b.queue[:n])
				return true
			}
			tracers[i%4], exits[i%4] = tracers[out%4], exits[out%4]
		}
	}
}
