package scluster

// Generate draws the 60 cases of one test file as the statement says.
// A seed gives the same cases on every machine and with every release of Go.
func Generate(seed int64) []Case {
	d := splitMix(seed)
	d = splitMix(d.next()) // so that no two seeds give shifted copies of one sequence
	cases := make([]Case, MaxCases)
	for i := range cases {
		n := d.between(d.between(MinN, MaxN), MaxN)
		k := d.between(MinK, d.between(MinK, min(MaxK, n*n)))
		cases[i] = d.scatter(n, k)
	}
	return cases
}

// Scatter draws one case of k individuals on an n×n grid. Both must be within the limits.
func Scatter(n, k int, seed int64) Case {
	d := splitMix(seed)
	return d.scatter(n, k)
}

// splitMix is SplitMix64. It is kept apart from the solver's random numbers, which are free to change.
type splitMix uint64

func (d *splitMix) next() uint64 {
	*d += 0x9e3779b97f4a7c15
	z := uint64(*d)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// between returns a number from lo to hi. For ranges this small its bias is below 2⁻⁵⁰.
func (d *splitMix) between(lo, hi int) int { return lo + int(d.next()%uint64(hi-lo+1)) }

func (d *splitMix) scatter(n, k int) Case {
	cells := make([]Point, n*n)
	for i := range cells {
		cells[i] = Point{i / n, i % n}
	}
	people := make([]Individual, k)
	for i := range people {
		j := d.between(i, len(cells)-1)
		cells[i], cells[j] = cells[j], cells[i]
		people[i] = Individual{cells[i], Power(d.between(1, MaxPower))}
	}
	return Case{n, people}
}
