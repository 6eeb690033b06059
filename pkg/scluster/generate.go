package scluster

// Generate draws the 60 cases of one test file as the statement says.
// A seed gives the same cases on every machine and with every release of Go.
func Generate(seed int64) []Case {
	d := dice(seed)
	d = dice(d.next()) // so that no two seeds give shifted copies of one sequence
	cases := make([]Case, MaxCases)
	for i := range cases {
		n := d.roll(d.roll(MinN, MaxN), MaxN)
		k := d.roll(MinK, d.roll(MinK, min(MaxK, n*n)))
		cases[i] = d.scatter(n, k)
	}
	return cases
}

// Scatter draws one case of k individuals on an n×n grid. Both must be within the limits.
func Scatter(n, k int, seed int64) Case {
	d := dice(seed)
	return d.scatter(n, k)
}

// dice is SplitMix64. It is kept apart from the solver's random numbers, which are free to change.
type dice uint64

func (d *dice) next() uint64 {
	*d += 0x9e3779b97f4a7c15
	z := uint64(*d)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// roll returns a number from lo to hi. For ranges this small its bias is below 2⁻⁵⁰.
func (d *dice) roll(lo, hi int) int { return lo + int(d.next()%uint64(hi-lo+1)) }

func (d *dice) scatter(n, k int) Case {
	cells := make([]Point, n*n)
	for i := range cells {
		cells[i] = Point{i / n, i % n}
	}
	people := make([]Individual, k)
	for i := range people {
		j := d.roll(i, len(cells)-1)
		cells[i], cells[j] = cells[j], cells[i]
		people[i] = Individual{cells[i], Power(d.roll(1, MaxPower))}
	}
	return Case{n, people}
}
