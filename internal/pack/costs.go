package pack

import (
	"cmp"
	"maps"
	"slices"

	"quench/internal/pack/polyfill"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// A libraryCost is what one use of a part of the library that the judge lacks adds to the file.
type libraryCost struct {
	name, place string // of the first use
	cheaper     string // what the judge has for the job, if anything
	bytes       int
}

func (c *libraryCost) String() string {
	if c.cheaper == "" {
		return c.name + "  " + c.place
	}
	return c.name + "  " + c.place + "  use " + c.cheaper + ", which the judge has"
}

// libraryCosts charges each polyfilled declaration to the name that the program itself uses, largest
// first. It leaves out what is too small to help much with an excess.
func (r *Result) libraryCosts(sizes []Size, excess int) []*libraryCost {
	const worthTelling = 500 // bytes, whatever the excess
	polyfilled := map[string]*program.Decl{}
	for _, decl := range r.live.Decls {
		if decl.File.Pkg.IsShim {
			polyfilled[r.prog.Place(decl.Objects[0].Pos())] = decl
		}
	}
	costs := map[*program.Decl]*libraryCost{}
	for _, size := range sizes {
		decl := polyfilled[size.Place]
		if decl == nil {
			continue
		}
		entry := polyfill.Entry(r.live, decl)
		if costs[entry] == nil {
			costs[entry] = &libraryCost{name: entry.Name(), place: r.prog.Place(r.live.Why(entry).Pos), cheaper: stdlib.OlderWay(entry.Name())}
		}
		costs[entry].bytes += size.Bytes
	}
	sorted := slices.SortedFunc(maps.Values(costs), func(a, b *libraryCost) int {
		return cmp.Or(cmp.Compare(b.bytes, a.bytes), cmp.Compare(a.name, b.name))
	})
	return slices.DeleteFunc(sorted, func(c *libraryCost) bool { return c.bytes < min(excess, worthTelling) })
}
