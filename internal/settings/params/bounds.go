package params

import "slices"

// AtBounds returns the parameters whose values lie at or near an end of their range, where a better one may lie beyond.
func (s Space) AtBounds(values Values) Space {
	const edge = 0.05
	return slices.DeleteFunc(slices.Clone(s), func(p Param) bool {
		position := p.Position(values[p.Name])
		return edge < position && position < 1-edge || p.Int && p.Max-p.Min <= 1 || p.Options() != nil
	})
}
