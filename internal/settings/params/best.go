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

// parseBest returns the members of a best.json.
func parseBest(data []byte) ([]member, error) {
	data = bytes.ReplaceAll(textfile.Decode(data), []byte("\u00a0"), []byte(" "))
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(json.RawMessage))); ok {
		at := member{line: 1 + bytes.Count(data[:max(syntax.Offset-1, 0)], []byte("\n"))}
		if strings.Contains(syntax.Error(), "exceeded max depth") {
			return nil, at.fault("nested deeper than the limit of 10000 levels; is it the right file?")
		}
		return nil, at.fault("%v; mend the file, or delete it to go back to the defaults", syntax)
	}
	return member{key: "the file", value: data, line: 1, valueLine: 1}.members()
}

// storedValues checks the members of a best.json, and returns its values.
func storedValues(top []member) ([]storedValue, error) {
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
		return nil, member{line: 1}.fault(`"values" is missing; the file reads {"version": 1, "values": {"StartTemp": 41.3}}`)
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
