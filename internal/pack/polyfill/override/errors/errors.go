// Package errors gives the errors of an old library the methods that errors.Is and its kin look for.
package errors

import (
	"os"
	"reflect"
	"strings"
	"syscall"
)

// Modern returns err, or if it is a standard error that gained Unwrap or Is later, something that has the method.
func Modern(err error) interface{} {
	if number, ok := err.(syscall.Errno); ok {
		return errno(number)
	}
	if _, ok := err.(interface{ Unwrap() error }); ok {
		return err
	}
	// Each standard error that wraps another, such as os.PathError, keeps it in a field Err.
	if v := reflect.Indirect(reflect.ValueOf(err)); v.Kind() == reflect.Struct {
		path, field := v.Type().PkgPath(), v.FieldByName
		if path != "" && path != "main" && !strings.Contains(path, ".") && field("Err").IsValid() {
			inner, _ := field("Err").Interface().(error)
			return cause{inner}
		}
	}
	return err
}

type cause struct{ err error }

func (c cause) Unwrap() error { return c.err }

type errno syscall.Errno

func (e errno) Is(target error) bool {
	err := syscall.Errno(e)
	return target == os.ErrNotExist && os.IsNotExist(err) ||
		target == os.ErrExist && os.IsExist(err) ||
		target == os.ErrPermission && os.IsPermission(err)
}
