// Package pkg carries the source of the packages that a solver imports, so that even an installed
// quench gives a new project the very files that are tested here. It lies in this folder because
// a package can embed only what is below it.
package pkg

import "embed"

// Library holds the folders anneal, beam and fastio.
//
//go:embed anneal/*.go beam/*.go fastio/*.go
var Library embed.FS
