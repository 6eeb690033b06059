package localcli

import (
	"errors"

	"github.com/spf13/cobra"

	"quench/internal/problem"
	"quench/internal/project"
	"quench/internal/settings/contest"
)

// An opener is [project.Open], [project.OpenToRun] or [project.OpenStored].
type opener func(dir string, observer project.Observer) (*project.Project, error)

// inProject returns a RunE that does its work in the project around the current folder.
func inProject(open opener, work func(*cobra.Command, []string, *project.Project, *meter) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		meter := newMeter(cmd)
		p, err := open(".", meter)
		if err != nil {
			return err
		}
		defer p.Close()
		return work(cmd, args, p, meter)
	}
}

// nearestProblem opens the problem of the project around the current folder, or else the default one.
func nearestProblem(cmd *cobra.Command) (*contest.Config, *problem.Problem, error) {
	config, err := contest.Find(".")
	if errors.Is(err, contest.ErrNotFound) {
		return new(contest.Config), problem.Default(), nil
	} else if err != nil {
		return nil, nil, err
	}
	p, err := problem.Open(config)
	if err == nil {
		p.Notify(newMeter(cmd).Notef)
	}
	return config, p, err
}
