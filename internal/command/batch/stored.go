package batch

import (
	"fmt"
	"path/filepath"
	"time"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// Show returns the stored run of a name, as [Run] returned it. Its points are against today's bests.
func Show(p *project.Project, name string) (*Outcome, error) {
	r, err := p.Store.Run(name)
	if err != nil {
		return nil, err
	}
	o, err := conclude(p, r)
	if err == nil && r.Partial {
		o.Caveats = append(o.Caveats, fmt.Sprintf("%s is unfinished; if it was cut short, `run --resume` goes on with it", r.Name))
	}
	return o, err
}

// Import stores the results of a table as a run. They count as scored at the contest's time limit, and
// record no other condition, so they match any.
func Import(p *project.Project, opt Options, file string, results []result.Result, observer project.Observer) (*Outcome, error) {
	seeds := make([]contest.Seed, len(results))
	for i := range results {
		seeds[i], results[i].TimeLimit = results[i].Seed, p.Config.TimeLimit
	}
	r := store.Run{
		Name: opt.Name, Note: opt.Note, Created: time.Now(), TimeLimit: p.Config.TimeLimit,
		Seeds: contest.FormatSeeds(seeds), Imported: filepath.Base(file),
	}
	displaced, err := p.Store.AddRun(&r, results...)
	if err != nil {
		return nil, err
	}
	if displaced != "" {
		observer.Notef("the earlier run named %s is now %s", r.Name, displaced)
	}
	return conclude(p, r)
}
