// Package fs overrides what io/fs took over from other packages, where a copy would not be the same.
package fs

import (
	"os"
	"path/filepath"
)

// The types that an old library declares in os.
type (
	FileInfo  = os.FileInfo
	FileMode  = os.FileMode
	PathError = os.PathError
)

// The errors that an old library returns and understands.
var (
	ErrInvalid    = os.ErrInvalid
	ErrPermission = os.ErrPermission
	ErrExist      = os.ErrExist
	ErrNotExist   = os.ErrNotExist
	ErrClosed     = os.ErrClosed
	SkipDir       = filepath.SkipDir
)
