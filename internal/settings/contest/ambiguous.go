package contest

// AmbiguousScores returns the scores that may or may not mean a failed answer: 0 and -1, since that is how most
// contests' tools mark one. There are none for a built-in problem, or once invalid_scores is stated.
func (c *Config) AmbiguousScores() []float64 {
	if c.Problem != "" || c.InvalidScores != nil {
		return nil
	}
	return []float64{0, -1}
}
