package project

import (
	"slices"
	"strings"

	"quench/internal/observe/advice"
	"quench/internal/results/history"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// Advice returns the advice on an observed run. Its Set, unless that is empty, also has each value in which
// the run differed from the project's files, so that it changes the run in no other way.
func (p *Project) Advice(r store.Run, o *history.Observation) advice.Advice {
	constants, _ := p.Constants(r) // without them, the advice has no Set
	a := advice.For(o.Annealings, constants)
	current, err := params.Load(p.Config.Root)
	if len(a.Set) == 0 || err != nil {
		return a
	}
	for _, param := range constants.Space {
		value := constants.Values[param.Name]
		advised := func(assignment string) bool { return strings.HasPrefix(assignment, param.Declared()+"=") }
		if now, ok := current.Values[param.Name]; ok && now != value && !slices.ContainsFunc(a.Set, advised) {
			a.Set = append(a.Set, param.Name+"="+param.Show(value))
		}
	}
	return a
}
