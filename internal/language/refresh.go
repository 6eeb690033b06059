package language

import (
	"bytes"
	"errors"

	"quench/internal/files/atomicfile"
	"quench/internal/files/textfile"
	"quench/internal/pack"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// stored returns the variant that the project's files describe, whatever a command's flags have changed.
func stored(c *contest.Config) (Variant, error) {
	set, err := params.Load(c.Root)
	if errors.Is(err, params.ErrNoSpace) {
		err = nil
	}
	return Variant{Params: set, TimeLimit: c.TimeLimit}, err
}

// Write writes the files of [Language.Generated], each whole or not at all. One that is current is not touched.
func Write(files []pack.File) (err error) {
	for _, file := range files {
		old, _ := textfile.ReadFile(file.Path, textfile.MaxSettings) // what cannot be read is not current
		if !bytes.Equal(textfile.Decode(old), textfile.Decode(file.Data)) {
			err = errors.Join(err, atomicfile.Write(file.Path, file.Data))
		}
	}
	return err
}
