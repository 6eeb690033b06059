package program

import (
	"errors"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"slices"
)

// maxErrors is how many refusals are worth reading at once.
const maxErrors = 10

// Errorf returns an error that starts with a place in the user's source.
func (p *Program) Errorf(pos token.Pos, format string, args ...any) error {
	if !p.Original(pos).IsValid() {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %s", p.Place(pos), fmt.Sprintf(format, args...))
}

// A TooNewError refuses valid code that the judge's Go lacks, and that cannot be rewritten for it.
// It is the only error after which another way of packing the program may succeed.
type TooNewError struct{ error }

// TooNewf is [Program.Errorf] for a [TooNewError].
func (p *Program) TooNewf(pos token.Pos, format string, args ...any) error {
	return TooNewError{p.Errorf(pos, format, args...)}
}

// IsTooNew reports whether err is or holds a [TooNewError].
func IsTooNew(err error) bool {
	_, ok := errors.AsType[TooNewError](err)
	return ok
}

// Place returns pos as "file:line:column".
func (p *Program) Place(pos token.Pos) string {
	position := p.Fset.PositionFor(p.Original(pos), false)
	position.Filename = ShortPath(position.Filename)
	return position.String()
}

// ShortPath returns path relative to the current folder, if that is shorter.
func ShortPath(path string) string {
	dir, err := os.Getwd()
	if err != nil {
		return path
	}
	if rel, err := filepath.Rel(dir, path); err == nil && len(rel) < len(path) {
		return rel
	}
	return path
}

// Join returns the first few different errors as one, or nil if there are none.
func Join(errs []error) error {
	seen := map[string]bool{}
	errs = slices.DeleteFunc(errs, func(err error) bool {
		if err == nil || seen[err.Error()] {
			return true
		}
		seen[err.Error()] = true
		return false
	})
	if len(errs) > maxErrors {
		errs = append(errs[:maxErrors], fmt.Errorf("and %d more", len(errs)-maxErrors))
	}
	return errors.Join(errs...)
}
