// Package quench carries the source of the packages that a solver imports, so that even an installed
// quench gives a new project the very files that are tested here. It lies in the module's root because
// a package can embed only what is below it, and pkg/ holds nothing but code that gets packed.
package quench

import "embed"

// Library holds the folders pkg/anneal, pkg/beam and pkg/fastio.
//
//go:embed pkg/anneal/*.go pkg/beam/*.go pkg/fastio/*.go
var Library embed.FS
