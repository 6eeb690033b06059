package params

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/text/spell"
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
func (s Space) EncodeBest(values Values, evidence Evidence) ([]byte, error) {
	type shownEvidence struct {
		Evidence
		Previous map[string]json.RawMessage `json:"previous"`
	}
	// A list of values means nothing without its places, and space.toml may change those.
	axes := make(map[string]axis)
	for _, part := range s.Declarations() {
		if part.isWholeCurve() {
			axes[part[0].Declared()] = part.axis()
		}
	}
	data, err := json.MarshalIndent(struct {
		Version  int                        `json:"version"`
		Values   map[string]json.RawMessage `json:"values"`
		Along    map[string]axis            `json:"along,omitempty"`
		Evidence shownEvidence              `json:"evidence"`
	}{bestVersion, s.JSON(values), axes, shownEvidence{evidence, s.JSON(evidence.Previous)}}, "", "  ")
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
	along axis // what a list of values was tuned on; zero if the file does not say
}

func parseBest(data []byte) ([]storedValue, error) {
	data = bytes.ReplaceAll(textfile.Decode(data), []byte("\u00a0"), []byte(" "))
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		at := member{line: 1 + bytes.Count(data[:max(syntax.Offset-1, 0)], []byte("\n"))}
		if strings.Contains(syntax.Error(), "exceeded max depth") {
			return nil, at.fault("nested deeper than the limit of 10000 levels; is it the right file?")
		}
		return nil, at.fault("%v; mend the file, or delete it to go back to the defaults", syntax)
	}
	file := member{key: "the file", value: data, line: 1, valueLine: 1}
	top, err := file.members()
	if err != nil {
		return nil, err
	}
	var values *member
	var axes map[string]axis
	for _, m := range top {
		switch near, _ := spell.Nearest(m.key, []string{"version", "values", "evidence"}); {
		case m.key == "version":
			if version, err := strconv.ParseFloat(string(m.value), 64); errors.Is(err, strconv.ErrSyntax) {
				return nil, m.fault("version must be a number, without quotes")
			} else if version != bestVersion {
				return nil, m.fault("version %.40s is not one that this quench reads; it reads version %d, so upgrade it or tune again", m.value, bestVersion)
			}
		case m.key == "values":
			values = &m
		case m.key == "along":
			if json.Unmarshal(m.value, &axes) != nil {
				axes = nil // someone's own note under that name
			}
		case near != "" && near != m.key: // any other key is evidence, and anyone may add to that
			return nil, m.fault("unknown key %q; did you mean %s?", m.key, near)
		}
	}
	if values == nil {
		return nil, file.fault(`"values" is missing; the file reads {"version": 1, "values": {"StartTemp": 41.3}}`)
	}
	members, err := values.members()
	stored := make([]storedValue, len(members))
	for i, m := range members {
		stored[i] = storedValue{m, axes[m.key]}
	}
	return stored, err
}

// members takes apart a value that is known to be valid JSON.
func (m member) members() ([]member, error) {
	dec := json.NewDecoder(bytes.NewReader(m.value))
	if open, _ := dec.Token(); open != json.Delim('{') {
		return nil, m.fault("%s must be an object, in { and }", m.key)
	}
	line, counted := m.valueLine, int64(0)
	lineAt := func(offset int64) int {
		line, counted = line+bytes.Count(m.value[counted:offset], []byte("\n")), offset
		return line
	}
	var members []member
	seen := make(map[string]bool)
	for dec.More() {
		key, _ := dec.Token()
		next := member{key: fmt.Sprint(key), line: lineAt(dec.InputOffset())}
		var raw json.RawMessage
		dec.Decode(&raw)
		next.value, next.valueLine = raw, lineAt(dec.InputOffset()-int64(len(raw)))
		if seen[next.key] {
			return nil, next.fault("%s is given twice; keep one", next.key)
		}
		members, seen[next.key] = append(members, next), true
	}
	return members, nil
}
