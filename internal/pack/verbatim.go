package pack

import (
	"errors"
	"fmt"
)

// ErrVerbatim is the answer to a question about the declarations of a submission that is not made of Go packages.
var ErrVerbatim = errors.New("only a Go solver is bundled; this submission is the source itself, line for line, with its constants filled in")

const unfitForPasting = "the file fits only as it is, and a browser adds a character to each line that is pasted; upload it as a file"

// Verbatim returns the plan for a submission that is ready as it is, and for the generated files that go with it.
// Of the options, it heeds the limit and the output.
func Verbatim(source []byte, generated []File, opt Options) (*Plan, error) {
	if limit := opt.Limit; !limit.Allows(source) {
		return nil, fmt.Errorf("the submission has %d %s, over the limit of %d; only Go is minified, so shorten the source", limit.Size(source), limit.Unit, limit.Max)
	}
	plan := &Plan{Result: &Result{Source: source}, Output: opt.Output, force: opt.Force}
	if !opt.Limit.AllowsPasted(source) {
		plan.warn(unfitForPasting)
	}
	if opt.Output != "" {
		generated = append(generated, File{Path: opt.Output, Data: source})
	}
	for _, file := range generated {
		file, err := compare(file.Path, file.Data)
		if err != nil {
			return nil, err
		}
		plan.Files = append(plan.Files, file)
	}
	return plan, nil
}

// Bundled reports whether the result is made of Go packages. If not, it has only its Source and Warnings.
func (r *Result) Bundled() bool { return r.prog != nil }
