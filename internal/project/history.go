package project

import "quench/internal/results/history"

// History returns the read model of the project's store.
func (p *Project) History() history.History {
	return history.History{Store: p.Store, Goal: p.Problem.Goal, Scoring: p.Config.Scoring}
}
