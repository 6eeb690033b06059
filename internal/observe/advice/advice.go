// Package advice says what is wrong with the schedules and moves of observed annealings, and which values to try.
//
// Its rules are made for a schedule that is several times off, and keep quiet about one that is near its best.
// They see only the moves that were accepted, so they are rules of thumb, and a race has the last word.
package advice

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quench/internal/observe/record"
	"quench/internal/settings/params"
	"quench/internal/text/figure"
)

// A Fault is something that is wrong with a phase.
type Fault string

// The faults. Remark is none: it says more about the notes before it.
const (
	HotStart  Fault = "hot-start"
	ColdStart Fault = "cold-start"
	HotEnd    Fault = "hot-end"
	FrozenEnd Fault = "frozen-end"
	IdleMove  Fault = "idle-move"
	Remark    Fault = "remark"
)

// A Note is one sentence about a phase.
type Note struct {
	Phase string `json:"phase"`
	Fault Fault  `json:"fault"`
	Text  string `json:"text"`
}

// Advice is empty if nothing is wrong.
type Advice struct {
	Notes []Note   `json:"notes"`
	Set   []string `json:"set"` // what follows it all, as --set takes it
}

// Command returns the command that follows the advice, or "" if there is none.
func (a Advice) Command() string {
	if len(a.Set) == 0 {
		return ""
	}
	command := "quench run"
	for _, assignment := range a.Set {
		if needsQuotes.MatchString(assignment) { // the name of a choice may be any text
			assignment = "'" + strings.ReplaceAll(assignment, "'", `'\''`) + "'"
		}
		command += " --set " + assignment
	}
	return command
}

var needsQuotes = regexp.MustCompile(`[^\w=.,@+-]`)

// For returns the advice on some phases, which ran with these constants. Those may be nil.
func For(phases []*record.Annealings, constants *params.Set) Advice {
	a := adviser{Advice: Advice{Notes: []Note{}, Set: []string{}}, declared: make(map[string]params.Space)}
	if constants != nil {
		a.constants = *constants
	}
	for _, part := range a.constants.Space.Declarations() {
		if part[0].Options() == nil {
			a.declared[part[0].Declared()] = part
		}
	}
	for _, phase := range phases {
		a.phase = phase.Name
		a.adviseSchedule(newCooling(phase))
		a.adviseMoves(phase)
	}
	if _, err := a.constants.Assign(a.Set); err != nil {
		a.remark("there is no --set for this, since %v", err)
		a.Set = a.Set[:0]
	}
	return a.Advice
}

type adviser struct {
	Advice
	constants params.Set
	declared  map[string]params.Space // the numbers and curves that have not been given a value yet
	phase     string
}

func (a *adviser) remark(format string, args ...any) {
	a.Notes = append(a.Notes, Note{a.phase, Remark, fmt.Sprintf(format, args...)})
}

func (a *adviser) adviseSchedule(c cooling) {
	notes, from, to := c.judge()
	if a.Notes = append(a.Notes, notes...); notes == nil {
		return
	}
	a.remark("try cooling from %s to %s, in place of %s to %s", figure.Short(from), figure.Short(to), figure.Short(c.from), figure.Short(c.to))

	// An end is set by a parameter of its own, and one that both share is set for the end that has none.
	starts, ends := a.behind(c.From.Factors, c.from), a.behind(c.To.Factors, c.to)
	start, end := firstOutside(starts, ends), firstOutside(ends, starts)
	up, down := from/c.from, to/c.to
	switch shared := firstOutside(starts, []string{start}); {
	case shared == "" || start != "" && end != "":
		a.scaleEnd("From", start, up)
		a.scaleEnd("To", end, down)
	case end != "":
		a.scale(shared, up)
		a.scale(end, down/up)
	case start != "":
		a.scale(shared, down)
		a.scale(start, up/down)
	default:
		a.scale(shared, math.Sqrt(up*down))
	}
}

// behind returns the parameters of which a temperature is a multiple: the factors that the source shows,
// or else the only real parameter that has its value.
func (a *adviser) behind(factors []string, temperature float64) []string {
	names := slices.DeleteFunc(slices.Clone(factors), func(name string) bool { return a.declared[name] == nil })
	if len(names) > 0 {
		return names
	}
	for name, part := range a.declared {
		if p := part[0]; !p.Int && !p.OnCurve() && math.Abs(a.constants.Values[name]/temperature-1) < 1e-9 {
			names = append(names, name)
		}
	}
	if len(names) > 1 {
		return nil
	}
	return names
}

// firstOutside returns the first of some names that is not among the others, or "".
func firstOutside(names, others []string) string {
	for _, name := range names {
		if !slices.Contains(others, name) {
			return name
		}
	}
	return ""
}

func (a *adviser) scaleEnd(field, name string, factor float64) {
	if name == "" && factor != 1 {
		a.remark("no parameter is known to set %s alone; for a --set, make one a factor of it in the anneal.Schedule literal", field)
	}
	a.scale(name, factor)
}

func (a *adviser) scale(name string, factor float64) {
	if factor != 1 {
		a.set(name, func(x float64) float64 { return x * factor })
	}
}

// set changes a parameter, or each point of a curve, as far as its range allows. The first change of a parameter holds.
func (a *adviser) set(name string, change func(float64) float64) {
	var texts []string
	changed, limited := false, false
	for _, p := range a.declared[name] {
		old := a.constants.Values[p.Name]
		wanted, _ := strconv.ParseFloat(strconv.FormatFloat(change(old), 'g', 3, 64), 64)
		value := p.Nearest(wanted)
		texts, changed, limited = append(texts, params.Format(value)), changed || value != old, limited || wanted < p.Min || wanted > p.Max
	}
	if limited {
		a.remark("%s would go beyond its range in %s; widen that to follow this in full", name, params.SpaceFile)
	}
	if delete(a.declared, name); changed {
		a.Set = append(a.Set, name+"="+strings.Join(texts, ","))
	}
}

// adviseMoves tells of each kind that takes a good share of the tries, and next to none of either the accepted moves or the gains.
func (a *adviser) adviseMoves(phase *record.Annealings) {
	const leastShare, idleRatio = 0.1, 0.02
	all := phase.All()
	for _, m := range phase.Tallies() {
		tries, accepted, gains := float64(m.Tried)/float64(all.Tried), float64(m.Accepted)/float64(all.Accepted), m.Gain/all.Gain
		// Per try, against the other kinds.
		idle := func(share float64) bool { return share/tries < idleRatio*(1-share)/(1-tries) }
		if m.Name == "" || m.Tried < leastMoves || tries < leastShare || !idle(accepted) || !idle(gains) {
			continue
		}
		text := fmt.Sprintf("the move %q never pays: it takes %.0f%% of the tries, and brings %.2f%% of the gains", m.Name, 100*tries, 100*gains)
		a.Notes = append(a.Notes, Note{a.phase, IdleMove, text})
		if name, isRest := strings.CutPrefix(m.Weight, "1-"); isRest {
			a.set(name, func(x float64) float64 { return 1 - (1-x)/10 })
		} else {
			a.scale(name, 0.1)
		}
	}
}
