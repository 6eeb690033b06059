//go:build !windows

package clipboard

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os/exec"
	"time"
	"unicode"
	"unicode/utf16"
)

// copiers lists the programs that fill a clipboard from their input. One that is installed may have no
// desktop to talk to, so each is tried in turn. The library that serves Windows tries only the first,
// and searches the PATH whenever a program that links it starts.
var copiers = [][]string{
	{"pbcopy"},
	{"wl-copy"},
	{"xclip", "-in", "-selection", "clipboard"},
	{"xsel", "--input", "--clipboard"},
	{"termux-clipboard-set"},
	{"clip.exe"}, // Windows, from its subsystem for Linux
}

const patience = 10 * time.Second

// Copy puts text on the clipboard.
func Copy(ctx context.Context, text []byte) error {
	var failures []error
	for _, args := range copiers {
		if _, err := exec.LookPath(args[0]); err != nil {
			continue
		}
		err := feed(ctx, args, text)
		if err == nil {
			return nil
		}
		failures = append(failures, fmt.Errorf("%s: %w", args[0], err))
	}
	if failures == nil {
		return errors.New("there is no clipboard here; install wl-clipboard, xclip or xsel, or write a file with -o")
	}
	return fmt.Errorf("the clipboard cannot be reached, as happens without a desktop; write a file with -o\n%w", errors.Join(failures...))
}

// feed leaves the program's outputs closed, since it may stay in the background to serve the text.
func feed(ctx context.Context, args []string, text []byte) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	switch args[0] {
	case "pbcopy":
		cmd.Env = append(cmd.Environ(), "LC_ALL=en_US.UTF-8")
	case "clip.exe": // it would take UTF-8 for the console's code page
		if bytes.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
			text, _ = binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+string(text))))
		}
	}
	cmd.Stdin, cmd.WaitDelay = bytes.NewReader(text), time.Second
	return cmd.Run()
}
