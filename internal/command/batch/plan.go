package batch

import (
	"cmp"
	"slices"

	"quench/internal/results/result"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// A plan runs each seed once. A seed goes back to the worker that last ran it, so that two runs
// can be compared seed by seed on equal terms, unless another worker would otherwise stand idle.
type plan struct {
	*ledger
	waiting map[string][]contest.Seed // by the worker that last ran them
}

func newPlan(l *ledger, seeds []contest.Seed, homes map[contest.Seed]string) *plan {
	p := &plan{l, make(map[string][]contest.Seed)}
	for _, seed := range l.missing(seeds) {
		p.waiting[homes[seed]] = append(p.waiting[homes[seed]], seed)
	}
	return p
}

func (p *plan) Next(worker string, workers []string) (dispatch.Job, bool) {
	from, found := p.queueFor(worker, workers)
	if !found {
		return dispatch.Job{}, false
	}
	p.begin()
	seed := p.waiting[from][0]
	p.waiting[from] = p.waiting[from][1:]
	return dispatch.Job{Seed: seed}, true
}

func (p *plan) Forecast(worker string, workers []string) (contest.Seed, bool) {
	if from, found := p.queueFor(worker, workers); found {
		return p.waiting[from][0], true
	}
	return 0, false
}

// queueFor returns the home of the seeds from which a worker takes its next.
func (p *plan) queueFor(worker string, workers []string) (from string, found bool) {
	// After its own, a worker takes new seeds, then those of absent workers, then from the longest queue.
	rank := func(home string) int {
		switch {
		case home == worker:
			return 3
		case home == "":
			return 2
		case !slices.Contains(workers, home):
			return 1
		}
		return 0
	}
	for home, seeds := range p.waiting {
		if len(seeds) > 0 && (!found || cmp.Or(rank(home)-rank(from), len(seeds)-len(p.waiting[from])) > 0) {
			from, found = home, true
		}
	}
	return from, found
}

func (p *plan) Done(_ dispatch.Job, result result.Result) error {
	p.add(result)
	p.observer.Progress(p.progress())
	return nil
}

func (p *plan) Lost(job dispatch.Job) {
	p.waiting[""] = append(p.waiting[""], job.Seed)
}

func (p *plan) Commit() error {
	return p.commit(p.Finished())
}

func (p *plan) Finished() bool {
	return len(p.results) == p.total
}
