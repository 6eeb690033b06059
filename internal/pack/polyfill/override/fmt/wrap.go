package fmt

import (
	"errors"
	"fmt"
)

// Errorf is [fmt.Errorf], with any number of %w beside the judge's verbs.
func Errorf(format string, a ...interface{}) error { return wrap(fmt.Sprintf, format, a) }

// ErrorfAnyVerb is [fmt.Errorf].
func ErrorfAnyVerb(format string, a ...interface{}) error { return wrap(Sprintf, format, a) }

func wrap(sprintf func(string, ...interface{}) string, format string, a []interface{}) error {
	plain, wrapped, wraps := []byte(format), make([]error, len(a)), 0
	for _, d := range Directives(format) {
		if plain[d.Verb] == 'w' && uint(d.Operand) < uint(len(a)) {
			wraps++
			// With anything but an error, %w is a fault that every release prints alike.
			if err, ok := a[d.Operand].(error); ok {
				plain[d.Verb], wrapped[d.Operand] = 'v', err
			}
		}
	}
	text := sprintf(string(plain), a...)
	var causes []error
	for _, err := range wrapped {
		if err != nil {
			causes = append(causes, err)
		}
	}
	switch wraps {
	case 0:
		return errors.New(text)
	case 1:
		return &oneCause{text, append(causes, nil)[0]}
	}
	return &manyCauses{text, causes}
}

type oneCause struct {
	text  string
	cause error
}

func (e *oneCause) Error() string { return e.text }
func (e *oneCause) Unwrap() error { return e.cause }

type manyCauses struct {
	text   string
	causes []error
}

func (e *manyCauses) Error() string   { return e.text }
func (e *manyCauses) Unwrap() []error { return e.causes }
