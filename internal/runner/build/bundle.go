package build

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/settings/contest"
)

// A bundle is a program that needs a command to run it, such as a script. It is one file like any other, so that it
// is stored and sent to workers alike, and an earlier build runs by its own command.
type bundle struct {
	Command []string `json:"command"`
	Name    string   `json:"name"`              // of the source
	Source  []byte   `json:"source,omitempty"`  // if Command mentions it
	Program []byte   `json:"program,omitempty"` // likewise
}

const bundleMark = "quench bundle 1\n"

func (b bundle) mentions(placeholder string) bool {
	return strings.Contains(strings.Join(b.Command, " "), placeholder)
}

// encode returns the file. A program that runs by itself needs no bundle.
func (b bundle) encode() []byte {
	if slices.Equal(b.Command, []string{contest.ProgramPlaceholder}) {
		return b.Program
	}
	data, _ := json.Marshal(b) // text and bytes always encode
	return append([]byte(bundleMark), data...)
}

// unbundle writes the parts of a bundle into dir, and returns its command. That is nil if data is no bundle.
func unbundle(data []byte, dir string) ([]string, error) {
	data, ok := bytes.CutPrefix(data, []byte(bundleMark))
	if !ok {
		return nil, nil
	}
	var b bundle
	if err := json.Unmarshal(data, &b); err != nil {
		return nil, err
	}
	source, program := filepath.Join(dir, "source", filepath.Base(b.Name)), Host().programPath(filepath.Join(dir, "program"))
	write := func(path string, data []byte) error {
		return errors.Join(os.Mkdir(filepath.Dir(path), 0o755), os.WriteFile(path, data, 0o755))
	}
	return fill(b.Command, source, program), errors.Join(write(source, b.Source), write(program, b.Program))
}
