package result

// An Instrument is measuring code that is built into a solver for one run. It slows the solver down, so
// such a run counts in no verdict and among no bests. The zero Instrument is none.
type Instrument string

// The instruments, each named by what it makes of a run.
const (
	Profiled Instrument = "profiled"
	Observed Instrument = "observed"
)
