package params

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Evidence says why tuned values replaced the ones before them: they won a Race, or the user took them Unproven.
type Evidence struct {
	Unproven bool   `json:"unproven,omitempty"`
	From     string `json:"from,omitempty"` // the study or run that unproven values are of
	*Race
}

// evidenceKeys are those that an Evidence may have. One that is left out must not stay on from earlier values.
var evidenceKeys = strings.Fields("unproven from goal scoring gain interval gain_percent wins losses seeds runs study_seed commit")

// A Race is what tuned values won.
type Race struct {
	Goal    string `json:"goal"`
	Scoring string `json:"scoring"`
	// Gain is the mean improvement on a seed, in the units of the scoring, and Interval its 95% interval.
	Gain        float64    `json:"gain"`
	Interval    [2]float64 `json:"interval"`
	GainPercent float64    `json:"gain_percent"`
	Wins        int        `json:"wins"`
	Losses      int        `json:"losses"`
	Seeds       string     `json:"seeds"` // of the race, as --seeds takes them
	Runs        int        `json:"runs"`  // of the whole study
	StudySeed   int64      `json:"study_seed"`
	Commit      string     `json:"commit,omitempty"`
}

// UpdateBest returns the set's best.json with the tuned values in it, and their evidence against the current ones.
// All else stays as the file has it: the values of other parameters, declared or not, and the user's own keys.
// So a parameter that was never tuned goes on following its default.
func (s *Set) UpdateBest(tuned Values, evidence Evidence) ([]byte, error) {
	values, along := objectUnder(s.best, "values"), objectUnder(s.best, "along")
	ordered := make(map[string]bool)
	for _, o := range s.Space.Orders() {
		ordered[o.Low], ordered[o.High] = true, true
	}
	written := make(Values)
	for _, part := range s.Space.Declarations() {
		name := part[0].Declared()
		// A stored value that is out of use because it broke an order must not come back beside a new one.
		if !slices.ContainsFunc(part, func(p Param) bool { _, ok := tuned[p.Name]; return ok || ordered[p.Name] }) {
			continue
		}
		for _, p := range part {
			if x, ok := tuned[p.Name]; ok {
				written[p.Name] = x
			} else if values[name] != nil || values[p.Name] != nil {
				written[p.Name] = s.Values[p.Name]
			}
		}
		for _, p := range part {
			delete(values, p.Name)
		}
		delete(values, name)
		delete(along, name)
	}
	maps.Copy(values, s.Space.JSON(written))
	for name, part := range s.Space.byName() {
		// A list of values means nothing without its places, and space.toml may change those.
		if _, ok := written[part[0].Name]; ok && part[0].OnCurve() && values[name] != nil {
			along[name], _ = json.Marshal(part.axis()) // the places are finite
		}
	}

	race, raceErr := withOwnKeys(struct {
		Evidence
		Previous map[string]json.RawMessage `json:"previous"`
	}{evidence, s.Space.JSON(s.Values)}, membersUnder(s.best, "evidence"), evidenceKeys...)
	file, fileErr := withOwnKeys(struct {
		Version  int                        `json:"version"`
		Values   map[string]json.RawMessage `json:"values"`
		Along    map[string]json.RawMessage `json:"along,omitempty"`
		Evidence json.RawMessage            `json:"evidence"`
	}{bestVersion, values, along, race}, s.best, "along")
	if err := errors.Join(raceErr, fileErr); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := json.Indent(&out, append(file, '\n'), "", "  ")
	return out.Bytes(), err
}

// withOwnKeys encodes a struct, and adds the members of the object that it replaces which are not its fields.
// Optional are the fields that it may omit.
func withOwnKeys(fields any, old []member, optional ...string) (json.RawMessage, error) {
	data, err := json.Marshal(fields)
	if err != nil {
		return nil, err
	}
	fresh, _ := member{value: data}.members()
	for _, m := range old {
		if !slices.Contains(optional, m.key) && !slices.ContainsFunc(fresh, func(field member) bool { return field.key == m.key }) {
			key, _ := json.Marshal(m.key) // text always encodes
			data = fmt.Appendf(data[:len(data)-1], ",%s:%s}", key, m.value)
		}
	}
	return data, nil
}

// membersUnder returns the members of the object under key, or none if there is no such object.
func membersUnder(members []member, key string) []member {
	i := slices.IndexFunc(members, func(m member) bool { return m.key == key })
	if i < 0 {
		return nil
	}
	inner, _ := members[i].members()
	return inner
}

// objectUnder is membersUnder as a map.
func objectUnder(members []member, key string) map[string]json.RawMessage {
	object := make(map[string]json.RawMessage)
	for _, m := range membersUnder(members, key) {
		object[m.key] = m.value
	}
	return object
}
