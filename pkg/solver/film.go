package solver

import (
	"io"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
)

// film offers `quench run --observe` the whole output as it stands, with the board's cluster as the current case's answer.
func (s *Solver) film(cases []scluster.Case, answers []scluster.Answer, current int) {
	anneal.Film(func(w io.Writer) {
		for i, answer := range answers {
			if i == current {
				answer = s.board.Layout().Answer()
			} else if answer == nil {
				answer = fallbackAnswer(cases[i])
			}
			w.Write(cases[i].AppendAnswer(nil, answer))
		}
	})
}
