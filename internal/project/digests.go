package project

import (
	"context"
	"fmt"
)

// ProblemDigests returns what a run or a study records of the problem as it is now:
// the digest of what makes the tests, a space, and that of what scores the answers.
func (p *Project) ProblemDigests(ctx context.Context) (string, error) {
	identity, err := p.Problem.Identity(ctx)
	return fmt.Sprint(identity.Tests, " ", identity.Tools), err
}
