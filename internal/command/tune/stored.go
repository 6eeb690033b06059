package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"quench/internal/project"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// StoredValues returns the assignments that give the project's constants the values of a stored run, or
// those that a study found. It warns of parameters that only one of the two has.
func StoredValues(p *project.Project, name string, observer project.Observer) ([]string, error) {
	if p.Params == nil {
		return nil, params.ErrNoSpace
	}
	stored, err := storedSet(p, name, observer)
	if err != nil {
		return nil, err
	}
	assignments, unknown := p.Params.Changes(stored)
	if len(unknown) == len(stored.Space) {
		return nil, fmt.Errorf("none of the parameters of %s is in %s any more", name, params.SpaceFile)
	} else if len(unknown) > 0 {
		observer.Notef("warning: %s has values for %s, which %s no longer declares; those are ignored", name, strings.Join(unknown, ", "), params.SpaceFile)
	}
	return assignments, nil
}

// storedSet looks for a study of the name first, and then for a run.
func storedSet(p *project.Project, name string, observer project.Observer) (*params.Set, error) {
	studies, err := p.Store.Studies()
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(studies, func(s store.Study) bool { return s.ID.Name() == name }); i >= 0 {
		return foundBy(p, studies[i], observer)
	}
	r, err := p.Store.Run(name)
	switch {
	case err != nil && strings.HasPrefix(name, "study") && len(studies) > 0:
		return nil, fmt.Errorf("there is no study or run named %q; the latest study is %s", name, studies[len(studies)-1].ID.Name())
	case err != nil:
		return nil, err
	}
	set, err := p.Constants(r)
	if errors.Is(err, store.ErrNotKept) && len(r.Values) > 0 {
		// Without its space.toml, the index of a choice says nothing.
		known := slices.DeleteFunc(slices.Clone(p.Params.Space), func(param params.Param) bool {
			x, ok := r.Values[param.Name]
			return !ok || param.Choices != nil || param.Bool && x != 0 && x != 1
		})
		set, err = &params.Set{Space: known, Values: r.Values}, nil
	}
	if err != nil {
		return nil, err
	}
	if others := p.Params.Space.Without(set.Space); len(others) > 0 {
		observer.Notef("warning: %s has no value on record for %s, so the current one stays", name, strings.Join(others.Names(), ", "))
	}
	return set, nil
}

// foundBy returns a study's answer, for the parameters that it varied.
func foundBy(p *project.Project, stored store.Study, observer project.Observer) (*params.Set, error) {
	study, err := p.History().Study(stored)
	if err != nil {
		return nil, err
	}
	if study.Challenger == nil {
		if study.Answer.Runs == 0 {
			return nil, fmt.Errorf("%s stopped before its search had found anything; run `tune` again", study.ID.Name())
		}
		observer.Notef("the search of %s did not come to a race, so these are its best values after %d runs", study.ID.Name(), study.Answer.Runs)
	}
	return &params.Set{Space: study.Varied(), Values: study.Answer.Values}, nil
}

// Adopt makes the values of a stored run or study the current ones, and marks them as unproven.
// It returns those that change, which may be none.
func Adopt(ctx context.Context, p *project.Project, name string, observer project.Observer) (params.Values, error) {
	assignments, err := StoredValues(p, name, observer)
	if err != nil {
		return nil, err
	}
	taken := *p.Params
	if _, err := taken.Assign(assignments); err != nil {
		return nil, fmt.Errorf("the values of %s no longer fit, so nothing is changed: %w", name, err)
	}
	changed := maps.Clone(taken.Values)
	maps.DeleteFunc(changed, func(name string, x float64) bool { return x == p.Params.Values[name] })
	if len(changed) == 0 {
		return nil, nil
	}
	if err := p.Compile(ctx, taken.Values); err != nil {
		return nil, fmt.Errorf("%w\nthe solver does not compile with the values of %s, so nothing is changed", err, name)
	}
	return changed, p.Store.Exclusively(func() error {
		now, err := params.Load(p.Config.Root)
		if err != nil {
			return err
		} else if !now.Space.Equal(p.Params.Space) || !maps.Equal(now.Values, p.Params.Values) {
			return errors.New("the files in tuned/ changed meanwhile, so nothing is written; try again")
		}
		return writeValues(p, now, changed, params.Evidence{Unproven: true, From: name})
	})
}
