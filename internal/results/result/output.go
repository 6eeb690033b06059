package result

// WithoutOutput returns r without its answer, log and other files, which in a thousand results could fill the memory.
func (r Result) WithoutOutput() Result {
	r.Answer, r.Log, r.Picture, r.Dialogue, r.Probe = nil, nil, nil, nil, nil
	return r
}
