// Package bytealg overrides assembly.
package bytealg

import "strings"

// IndexByteString is [strings.IndexByte].
func IndexByteString(s string, c byte) int { return strings.IndexByte(s, c) }
