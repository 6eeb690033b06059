package scluster

import "fmt"

// ParseCases reads an input file. The text is UTF-8, and any white space separates its numbers.
// The error is a *Fault.
func ParseCases(data []byte) ([]Case, error) {
	s := newScanner(data)
	cases := make([]Case, s.number(1, MaxCases, func() string { return "the number of cases T" }))
	if s.err != nil {
		return nil, s.err
	}
	for i := range cases {
		var err error
		if cases[i], err = parseCase(s); err != nil {
			return nil, inCase(i, err)
		}
	}
	if err := s.end(len(cases)); err != nil {
		return nil, err
	}
	return cases, nil
}

func parseCase(s *scanner) (Case, error) {
	n := s.number(MinN, MaxN, func() string { return "N" })
	k := s.number(MinK, min(MaxK, n*n), func() string { return "K" })
	grid := s.grid(n, k)
	people := make([]Individual, k)
	for i := range people {
		people[i].Power = Power(s.number(1, MaxPower, func() string { return fmt.Sprint("the power of individual ", i+1) }))
	}
	if s.err != nil {
		return Case{}, s.err
	}
	homes, err := grid.Locate(k)
	for i, home := range homes {
		people[i].Home = home
	}
	return Case{n, people}, err
}

// ParseGrids reads an output file without judging who stands where. With an error, which is a
// *Fault, it returns the grids up to the faulty one, whose unread cells are empty.
func ParseGrids(cases []Case, data []byte) ([]Grid, error) {
	s := newScanner(data)
	var grids []Grid
	for i, c := range cases {
		grids = append(grids, s.grid(c.N, c.K()))
		if s.err != nil {
			return grids, inCase(i, s.err)
		}
	}
	return grids, s.end(len(cases))
}

// ParseAnswers reads an output file, and returns its first *Fault unless every answer is valid.
func ParseAnswers(cases []Case, data []byte) ([]Answer, error) {
	grids, err := ParseGrids(cases, data)
	if err != nil {
		return nil, err
	}
	answers := make([]Answer, len(cases))
	for i, c := range cases {
		if answers[i], err = grids[i].Locate(c.K()); err == nil {
			err = c.Check(answers[i])
		}
		if err != nil {
			return nil, inCase(i, err)
		}
	}
	return answers, nil
}
