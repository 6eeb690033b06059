package pack

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quench/internal/pack/program"
	"quench/internal/pack/sourcemap"
)

// A Tracer turns what a judge says of a packed file into the terms of the program that was packed.
type Tracer struct {
	maps []*sourcemap.Map // of the files that the judge may have been given, likeliest first
}

// Remember keeps what [Recall] needs in the user's cache folder, under the project or module that
// the folder dir is in. Output is the absolute path that the file was written to, or empty.
func (r *Result) Remember(dir, output string) error {
	if !r.Bundled() {
		return ErrVerbatim
	}
	cache, err := sourcemap.CacheFor(dir)
	if err != nil {
		return err
	}
	m := *r.sourceMap()
	m.Output = output
	return cache.Put(&m)
}

// Recall returns a tracer for the files that were last packed in the project or module that the folder
// dir is in, or if source is not nil, for that one of them. It returns nil if it knows of none.
func Recall(dir string, source []byte) *Tracer {
	cache, err := sourcemap.CacheFor(dir)
	if err != nil {
		return nil
	}
	maps := cache.Maps()
	if source != nil {
		digest := sourcemap.DigestOf(source)
		maps = slices.DeleteFunc(maps, func(m *sourcemap.Map) bool { return m.Digest != digest })
	}
	if len(maps) == 0 {
		return nil
	}
	return &Tracer{maps}
}

// Tracer returns a tracer for source, or nil if that is not this program at any step of shrinking.
func (r *Result) Tracer(source []byte) *Tracer {
	if !r.Bundled() {
		return nil
	}
	digest := sourcemap.DigestOf(source)
	matches := digest == sourcemap.DigestOf(r.Source)
	for step := Readable; step <= OneLine && !matches; step++ {
		out, err := r.shrink(step)
		matches = err == nil && digest == sourcemap.DigestOf(out.Source)
	}
	if matches {
		return &Tracer{[]*sourcemap.Map{r.packing().Map(source)}}
	}
	if r.denser != nil {
		if denser, err := r.denser(); err == nil && denser.Dense {
			return denser.Tracer(source)
		}
	}
	return nil
}

func (r *Result) packing() sourcemap.Packing {
	return sourcemap.Packing{Original: r.prog, Readable: r.packed.Program, Origin: r.packed.Origin}
}

// ErrOtherFile says that a message is not about any file that a [Tracer] knows.
var ErrOtherFile = errors.New("this does not match the packed file, which has other functions on those lines or ends before them")

// Trace returns a panic or a compiler's message with the program's own files, lines and names. Where
// a packed line holds many, it gives their range. The warnings tell of reasons to doubt the result.
func (t *Tracer) Trace(message string) (traced string, warnings []string, err error) {
	msg := sourcemap.Read(message)
	m := slices.MinFunc(t.maps, func(a, b *sourcemap.Map) int { return a.Misfits(msg) - b.Misfits(msg) })
	switch misfits := m.Misfits(msg); {
	case msg.Places() == 0:
		warnings = append(warnings, "this names no line of the packed file; give the whole message, with its lines such as main.go:12")
	case 2*misfits >= msg.Places():
		return "", nil, ErrOtherFile
	case misfits > 0:
		warnings = append(warnings, fmt.Sprintf("%d of the %d places do not match the packed file, and are left as they are; "+
			"the judge may have had another version of it", misfits, msg.Places()))
	}
	return m.Translate(msg), append(warnings, t.doubts(m)...), nil
}

// doubts tells what has happened since m's file was packed.
func (t *Tracer) doubts(m *sourcemap.Map) []string {
	var doubts []string
	if slices.ContainsFunc(t.maps, func(other *sourcemap.Map) bool { return other.Main != m.Main }) {
		doubts = append(doubts, fmt.Sprintf("several programs were packed here, and this is taken to be about the one in %s; --file chooses", program.ShortPath(m.Main)))
	}
	if m.Replaced() {
		doubts = append(doubts, fmt.Sprintf("%s has changed, and this is traced by an earlier version of it", program.ShortPath(m.Output)))
	}
	if changed := m.Changed(); changed != nil {
		for i, path := range changed {
			changed[i] = program.ShortPath(path)
		}
		doubts = append(doubts, fmt.Sprintf("the packed file is stale: it no longer matches %s, whose lines are given as they were when it was packed",
			strings.Join(changed, ", ")))
	}
	return doubts
}
