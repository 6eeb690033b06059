package exact

import "quench/pkg/solver/internal/grid"

// An outline is what a cell's ring says of the cluster's contour there.
type outline struct {
	// sides counts the stretches of empty cells that part the ring. With at most one,
	// filling or emptying the cell neither joins nor parts anything.
	sides uint8
	// exits holds, for each side, the direction in which the contour leaves it.
	exits [4]grid.Dir
	// turn gives the direction in which the contour goes on, from the one in which it came.
	turn [8]grid.Dir
	// substitutes lists the offsets of the empty cells that touch all the parts of the ring.
	substitutes []grid.Cell
	// slides holds the same even where the ring is in one part, repeated to fill it; or zeros.
	slides [8]grid.Cell
}

var outlines = func() (table [256]outline) {
	for ring := 1; ring < 256; ring++ {
		table[ring] = outlineOf(grid.Ring(ring))
	}
	for ring := range table {
		o := &table[ring]
		for d, offset := range grid.Around {
			if with := ring | 1<<uint(d); with != ring && table[with].sides <= 1 {
				o.substitutes = append(o.substitutes, offset)
			}
		}
		for i := 0; i < 8 && o.substitutes != nil; i++ {
			o.slides[i] = o.substitutes[i%len(o.substitutes)]
		}
		if o.sides <= 1 {
			o.substitutes = nil
		}
	}
	return table
}()

func outlineOf(ring grid.Ring) (o outline) {
	has := func(d grid.Dir) bool { return ring>>(d%8)&1 != 0 }
	clockwise := func(d grid.Dir) grid.Dir {
		for !has(d) {
			d++
		}
		return d % 8
	}
	for d := range grid.Dir(8) {
		// Moore's tracing: go on from just after the last cell known to be empty.
		o.turn[d] = clockwise(d + 6 + d%2)
		// A side starts with an empty straight neighbour: an empty corner alone parts nothing.
		if d%2 == 1 && !has(d) && (has(d+7) || has(d+6)) {
			o.exits[o.sides] = clockwise(d)
			o.sides++
		}
	}
	return o
}

// A tracer follows the contour of the cluster, by Moore-neighbour tracing.
type tracer struct {
	at      grid.Cell
	heading grid.Dir
}

func (b *Board) advance(w tracer) tracer {
	w.at += grid.Around[w.heading%8]
	w.heading = outlines[b.squares[w.at].ring].turn[w.heading%8]
	return w
}

// canVacate reports whether the cluster stays connected without c, judging by the rings.
//
// A tracer sets out from each side of c. One that comes back to another side has gone right
// round a part that hangs on c alone. One that comes back to its own has gone round a hole.
func (b *Board) canVacate(c grid.Cell) bool {
	o := &outlines[b.squares[c].ring]
	if o.sides <= 1 {
		return true
	}
	var tracers [4]tracer
	for i, exit := range o.exits {
		tracers[i] = tracer{c, exit}
	}
	exits, out := o.exits, int(o.sides)
	for {
		for i := 0; i < out; i++ {
			w := b.advance(tracers[i%4])
			tracers[i%4] = w
			if w.at != c {
				continue
			}
			if w.heading != exits[i%4] {
				return false
			}
			if out--; out == 1 {
				return true
			}
			tracers[i%4], exits[i%4] = tracers[out%4], exits[out%4]
		}
	}
}
