// Package dispatch hands a plan's jobs to a pool of workers, and grades what comes back.
package dispatch

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/machine"
	"quench/internal/settings/contest"
)

// A Plan decides what to run, and where. Run calls it from one goroutine.
type Plan interface {
	// Next returns a job for a worker that has a free slot, if the plan has one for it now.
	// Workers names all that are present.
	Next(worker string, workers []string) (Job, bool)
	// Forecast returns the seed of the job that Next would return, if the plan can tell. Its test may then be made early.
	Forecast(worker string, workers []string) (contest.Seed, bool)
	// Done takes a job's result. Each job gets exactly one call of Done or Lost, unless Run is cut short.
	Done(Job, result.Result) error
	// Lost tells of a job whose worker went away.
	Lost(Job)
	// Commit stores what has changed. No job starts between its Next and the next Commit.
	Commit() error
	// Finished reports whether the plan wants no more jobs. It is asked only while none is running.
	Finished() bool
}

// pollTime is how often a plan that has declined a free slot is asked again.
const pollTime = 200 * time.Millisecond

// maxHeld is how many refused answers may wait for the tool's first score, which would show that it works.
const maxHeld = 10

// Run runs a plan's jobs until it has finished, and returns only once all have stopped.
// Test files are made, and answers scored, on this machine.
// Limit is the contest's time limit, for the jobs that have none of their own.
func Run(ctx context.Context, plan Plan, problem Problem, limit time.Duration, pool Pool) error {
	ctx, cancel := context.WithCancel(ctx)
	d := &dispatcher{plan: plan, problem: problem, limit: limit, quota: pool.Quota, busy: make(map[Worker]int), ended: make(chan assignment)}
	d.workers = slices.Clone(pool.Workers)
	err := d.loop(ctx, pool.Joining)
	cancel()
	for d.running > 0 {
		d.settle(<-d.ended) // a run that ended before the cancellation still counts; only the first error is returned
	}
	d.ahead.Wait()
	if commitErr := plan.Commit(); commitErr != nil {
		return commitErr
	}
	return err
}

type dispatcher struct {
	plan    Plan
	problem Problem
	limit   time.Duration
	quota   contest.Quota
	inputs  []input // the most recent, since a plan runs one seed several times in a row
	workers []Worker
	busy    map[Worker]int
	running int
	ended   chan assignment
	ahead   sync.WaitGroup // the tests that are being made before their jobs

	held     []assignment // those whose grades are yet to be confirmed
	waitOver bool         // an answer has got a score, or none has in all the jobs that could be run
}

type input struct {
	seed contest.Seed
	get  func() ([]byte, error)
}

// An assignment is a job on a worker and, once it has ended, its result.
type assignment struct {
	job    Job
	worker Worker
	grade  grade
	err    error
}

func (d *dispatcher) loop(ctx context.Context, joining <-chan Worker) error {
	poll := time.NewTicker(pollTime)
	defer poll.Stop()
	for ctx.Err() == nil {
		if err := d.release(ctx); err != nil {
			return err
		}
		starts := d.assign()
		if err := d.plan.Commit(); err != nil {
			return err
		}
		for _, a := range starts {
			d.start(ctx, a)
		}
		if len(starts) > 0 {
			d.generateAhead(ctx, starts[0].worker)
		}
		if d.running == 0 && len(d.held) > 0 {
			d.waitOver = true
			continue
		}
		if d.running == 0 && d.plan.Finished() {
			return nil
		}
		select {
		case a := <-d.ended:
			if err := d.settleAll(a); err != nil {
				return err
			}
		case w := <-joining:
			d.workers = append(d.workers, w)
		case <-poll.C:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// release confirms the grades that were held back and gives them to the plan, once the wait is over.
// Their solvers are not run again, which would give a wrong answer a second chance.
func (d *dispatcher) release(ctx context.Context) error {
	for ; d.waitOver && len(d.held) > 0; d.held = d.held[1:] {
		a := d.held[0]
		g, err := a.grade.scored(a.grade.confirm(ctx))
		if err != nil {
			return err
		}
		if err := d.plan.Done(a.job, g.Result); err != nil {
			return err
		}
	}
	return nil
}

// assign asks the plan to fill every free slot.
func (d *dispatcher) assign() []assignment {
	if len(d.held) >= maxHeld {
		return nil
	}
	d.workers = slices.DeleteFunc(d.workers, Worker.Gone)
	names := d.names()
	var starts []assignment
	for _, w := range d.workers {
		for range w.Slots() - d.busy[w] {
			job, ok := d.plan.Next(w.Name(), names)
			if !ok {
				break
			}
			starts = append(starts, assignment{job: job, worker: w})
		}
	}
	return starts
}

func (d *dispatcher) names() []string {
	names := make([]string, len(d.workers))
	for i, w := range d.workers {
		names[i] = w.Name()
	}
	return names
}

// generateAhead starts on a worker's next test, if there is a core to spare, so that no solver's time suffers.
func (d *dispatcher) generateAhead(ctx context.Context, w Worker) {
	if d.running >= machine.Cores() {
		return
	}
	if seed, ok := d.plan.Forecast(w.Name(), d.names()); ok {
		input := d.input(ctx, seed)
		d.ahead.Go(func() { input() }) // its job gets any error
	}
}

func (d *dispatcher) start(ctx context.Context, a assignment) {
	d.running++
	d.busy[a.worker]++
	input := d.input(ctx, a.job.Seed)
	go func() {
		job := a.job
		job.Limit, job.Quota = cmp.Or(job.Limit, d.limit), d.quota
		if job.Test, a.err = input(); a.err == nil {
			a.grade, a.err = attempt(ctx, d.problem, a.worker, job)
		}
		d.ended <- a
	}()
}

// input returns a function that gives a seed's test file, and generates it at most once.
func (d *dispatcher) input(ctx context.Context, seed contest.Seed) func() ([]byte, error) {
	in := input{seed, sync.OnceValues(func() ([]byte, error) { return d.problem.Generate(ctx, seed) })}
	if i := slices.IndexFunc(d.inputs, func(in input) bool { return in.seed == seed }); i >= 0 {
		in = d.inputs[i]
		d.inputs = slices.Delete(d.inputs, i, i+1)
	}
	d.inputs = append(d.inputs[max(len(d.inputs)-2*len(d.workers), 0):], in)
	return in.get
}

// settleAll settles this job and every other that has ended by now, so that one Commit serves them all.
func (d *dispatcher) settleAll(a assignment) error {
	for {
		if err := d.settle(a); err != nil {
			return err
		}
		select {
		case a = <-d.ended:
		default:
			return nil
		}
	}
}

func (d *dispatcher) settle(a assignment) error {
	d.running--
	d.busy[a.worker]--
	switch {
	case errors.Is(a.err, ErrLost):
		d.plan.Lost(a.job)
		return nil
	case a.err != nil:
		return a.err
	case a.grade.confirm != nil:
		d.held = append(d.held, a)
		return nil
	}
	d.waitOver = d.waitOver || a.grade.Verdict == result.OK
	return d.plan.Done(a.job, a.grade.Result)
}
