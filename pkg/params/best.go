package params

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"quench/internal/spell"
	"quench/internal/textfile"
)

const bestVersion = 1

// Evidence is the race that tuned values won against the ones before them.
type Evidence struct {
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
	Previous    Values     `json:"previous"`
}

// EncodeBest returns the contents of a best.json.
func EncodeBest(values Values, evidence Evidence) ([]byte, error) {
	data, err := json.MarshalIndent(struct {
		Version  int      `json:"version"`
		Values   Values   `json:"values"`
		Evidence Evidence `json:"evidence"`
	}{bestVersion, values, evidence}, "", "  ")
	return append(data, '\n'), err
}

// A member is one key of a JSON object with its value.
type member struct {
	key       string
	value     []byte
	line      int // of the key
	valueLine int
}

func (m member) fault(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", BestFile, m.line, fmt.Sprintf(format, args...))
}

// A storedValue is a member of "values".
type storedValue struct {
	member
	number float64
}

func parseBest(data []byte) ([]storedValue, error) {
	data = bytes.ReplaceAll(textfile.Decode(data), []byte("\u00a0"), []byte(" "))
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		at := member{line: 1 + bytes.Count(data[:max(syntax.Offset-1, 0)], []byte("\n"))}
		return nil, at.fault("%v; mend the file, or delete it to go back to the defaults", syntax)
	}
	file := member{key: "the file", value: data, line: 1, valueLine: 1}
	top, err := file.members()
	if err != nil {
		return nil, err
	}
	var values *member
	for _, m := range top {
		switch near, _ := spell.Nearest(m.key, []string{"version", "values", "evidence"}); {
		case m.key == "version":
			if version, err := strconv.ParseFloat(string(m.value), 64); err != nil {
				return nil, m.fault("version must be a number, without quotes")
			} else if version != bestVersion {
				return nil, m.fault("version %s is not one that this quench reads; it reads version %d, so upgrade it or tune again", m.value, bestVersion)
			}
		case m.key == "values":
			values = &m
		case near != "" && near != m.key: // any other key is evidence, and anyone may add to that
			return nil, m.fault("unknown key %q; did you mean %s?", m.key, near)
		}
	}
	if values == nil {
		return nil, file.fault(`"values" is missing; the file reads {"version": 1, "values": {"StartTemp": 41.3}}`)
	}
	return parseValues(*values)
}

func parseValues(values member) ([]storedValue, error) {
	members, err := values.members()
	if err != nil {
		return nil, err
	}
	var stored []storedValue
	var faults []error
	for _, m := range members {
		x, err := strconv.ParseFloat(string(m.value), 64)
		if err != nil {
			faults = append(faults, m.fault("%s: %.40s is not a finite number", m.key, m.value))
		}
		stored = append(stored, storedValue{m, x})
	}
	return stored, errors.Join(faults...)
}

// members takes apart a value that is known to be valid JSON.
func (m member) members() ([]member, error) {
	dec := json.NewDecoder(bytes.NewReader(m.value))
	if open, _ := dec.Token(); open != json.Delim('{') {
		return nil, m.fault("%s must be an object, in { and }", m.key)
	}
	lineAt := func(offset int64) int { return m.valueLine + bytes.Count(m.value[:offset], []byte("\n")) }
	var members []member
	for dec.More() {
		key, err := dec.Token()
		if err != nil {
			return nil, m.fault("%v", err)
		}
		next := member{key: fmt.Sprint(key), line: lineAt(dec.InputOffset())}
		var raw json.RawMessage
		if err := dec.Decode(&raw); err != nil {
			return nil, next.fault("%v", err)
		}
		next.value, next.valueLine = raw, lineAt(dec.InputOffset()-int64(len(raw)))
		if slices.ContainsFunc(members, func(old member) bool { return old.key == next.key }) {
			return nil, next.fault("%s is given twice; keep one", next.key)
		}
		members = append(members, next)
	}
	return members, nil
}

// adopt replaces defaults with stored values, as far as the space allows.
func (s *Set) adopt(stored []storedValue) {
	names := s.Space.Names()
	for _, v := range stored {
		i := slices.Index(names, v.key)
		if i < 0 {
			s.Warnings = append(s.Warnings, v.fault("%s is not in %s, so its value is ignored", v.key, SpaceFile).Error())
			continue
		}
		p := s.Space[i]
		s.Values[p.Name] = p.Nearest(v.number)
		if s.Values[p.Name] != v.number {
			allowed := fmt.Sprintf("%s to %s", Format(p.Min), Format(p.Max))
			if p.Int {
				allowed = "whole numbers from " + allowed
			}
			s.Warnings = append(s.Warnings, v.fault("%s: %s is outside what %s allows (%s), so %s is used",
				p.Name, v.value, SpaceFile, allowed, Format(s.Values[p.Name])).Error())
		}
	}
}
