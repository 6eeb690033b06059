package result

// WithoutOutput returns r without its answer, log and picture, which in a thousand results could fill the memory.
func (r Result) WithoutOutput() Result {
	r.Answer, r.Log, r.Picture = nil, nil, nil
	return r
}
