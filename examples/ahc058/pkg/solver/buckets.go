package solver

import (
	"math"

	"contest/pkg/anneal"
	"contest/pkg/game"
)

// octaves is the range of the buckets: the last one takes all that have over 2^octaves units of apples.
const octaves = 10

// An offer is a state of the next turn that is not yet made.
type offer struct {
	value float64
	key   uint32
	link
}

// A link leads from a state to the one that it came from.
type link struct {
	parent  uint16
	machine game.Machine
}

// buckets sorts offers by their apples, on a logarithmic scale. Each bucket keeps its best few, no two with one key.
type buckets struct {
	depth     int     // the most offers in a bucket
	perOctave float64 // buckets
	unit      float64 // the apples below which the scale turns linear

	offers    []offer // depth for each bucket, best first
	counts    []int
	floors    []float64 // the value that an offer must beat
	low, high int       // the buckets in use lie between these, inclusive
}

// reset makes the buckets empty, in a new shape.
func (b *buckets) reset(depth int, perOctave float64) {
	n := int(octaves*perOctave) + 1
	*b = buckets{depth: depth, perOctave: perOctave, unit: 1, low: n,
		offers: make([]offer, n*depth), counts: make([]int, n), floors: make([]float64, n)}
	for i := range b.floors {
		b.floors[i] = math.Inf(-1)
	}
}

// of returns the bucket for a number of apples. A float's bits are a piecewise linear logarithm.
func (b *buckets) of(apples float64) int {
	const one, octave = 0x3ff << 52, 1 << 52
	return min(int(float64(int64(math.Float64bits(1+apples/b.unit)-one))*(b.perOctave/octave)), len(b.floors)-1)
}

// add makes an offer, in O(depth) time.
func (b *buckets) add(bucket int, o offer) {
	if o.value <= b.floors[bucket] {
		return
	}
	b.low, b.high = min(b.low, bucket), max(b.high, bucket)
	row, count := b.offers[bucket*b.depth:][:b.depth], b.counts[bucket]

	// The offer replaces the one with its key, or else takes a free place, or else the last.
	i, last := 0, min(count, b.depth-1)
	for i < last && row[i].key != o.key {
		i++
	}
	if anneal.Observed {
		anneal.BeamOffer(i < count && row[i].key == o.key)
	}
	if i == count {
		count++
		b.counts[bucket] = count
	} else if row[i].value >= o.value {
		return
	}
	for ; i > 0 && row[i-1].value < o.value; i-- {
		row[i] = row[i-1]
	}
	row[i] = o
	if count == b.depth {
		b.floors[bucket] = row[count-1].value
	}
}

// drain appends the offers that were kept to list, and makes the buckets empty.
func (b *buckets) drain(list []offer) []offer {
	for bucket := b.low; bucket <= b.high; bucket++ {
		list = append(list, b.offers[bucket*b.depth:][:b.counts[bucket]]...)
		b.counts[bucket], b.floors[bucket] = 0, math.Inf(-1)
	}
	b.low, b.high = len(b.floors), 0
	return list
}
