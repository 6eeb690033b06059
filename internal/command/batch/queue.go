package batch

import (
	"cmp"
	"slices"

	"quench/internal/results/result"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// A queue is the dispatch.Plan that runs each seed once for each repeat. A seed goes back to the worker that last ran it,
// so that two runs can be compared seed by seed on equal terms, unless another worker would otherwise stand idle.
type queue struct {
	*recorder
	waiting map[string][]result.Key // by the worker that last ran them
}

func newQueue(rec *recorder, seeds []contest.Seed, homes map[contest.Seed]string) *queue {
	q := &queue{rec, make(map[string][]result.Key)}
	done := make(map[result.Key]bool)
	for _, r := range rec.results {
		done[r.Key()] = true
	}
	for _, key := range rec.keys(seeds) {
		if home := homes[key.Seed]; !done[key] {
			q.waiting[home] = append(q.waiting[home], key)
		}
	}
	return q
}

func (q *queue) Next(worker string, workers []string) (dispatch.Job, bool) {
	from, found := q.homeFor(worker, workers)
	if !found {
		return dispatch.Job{}, false
	}
	q.begin()
	key := q.waiting[from][0]
	q.waiting[from] = q.waiting[from][1:]
	return q.job(key), true
}

func (q *queue) Forecast(worker string, workers []string) (contest.Seed, bool) {
	if from, found := q.homeFor(worker, workers); found {
		return q.waiting[from][0].Seed, true
	}
	return 0, false
}

// homeFor returns the home of the seeds from which a worker takes its next.
func (q *queue) homeFor(worker string, workers []string) (from string, found bool) {
	// After its own, a worker takes new seeds, then those of absent workers, then from the longest list.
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
	for home, seeds := range q.waiting {
		if len(seeds) > 0 && (!found || cmp.Or(rank(home)-rank(from), len(seeds)-len(q.waiting[from])) > 0) {
			from, found = home, true
		}
	}
	return from, found
}

func (q *queue) Done(_ dispatch.Job, result result.Result) error {
	q.add(result)
	q.observer.Progress(q.progress())
	return nil
}

func (q *queue) Lost(job dispatch.Job) {
	q.waiting[""] = append(q.waiting[""], result.Key{Seed: job.Seed, Repeat: job.Repeat})
}

func (q *queue) Commit() error {
	return q.commit(q.Finished())
}

func (q *queue) Finished() bool {
	return len(q.results) == q.total
}
