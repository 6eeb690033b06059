package contest

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"quench/internal/files/textfile"
)

var spacedDash = regexp.MustCompile(`(\d)[ \t]+-[ \t]+(\d)`)

// ReadSeeds is ParseSeeds, but reads "@FILE" from that file. There, spaces, semicolons and line ends separate seeds
// as commas do, # begins a comment, quotes are ignored, and the list may have the heading "seed".
func ReadSeeds(list string) ([]Seed, error) {
	path, isFile := strings.CutPrefix(list, "@")
	if !isFile {
		return ParseSeeds(list)
	} else if path == "" {
		return nil, errors.New("@ needs the name of a file, as in @seeds.txt")
	}
	data, err := textfile.ReadFile(path, 21*maxSeeds) // a seed has up to 20 digits
	if err != nil {
		return nil, err
	}
	var seeds []Seed
	for i, line := range strings.Split(string(textfile.Decode(data)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		words := strings.FieldsFunc(spacedDash.ReplaceAllString(line, "$1-$2"), func(r rune) bool {
			return unicode.IsSpace(r) || strings.ContainsRune(`,;"`, r)
		})
		if len(words) == 0 || seeds == nil && len(words) == 1 && strings.TrimSuffix(strings.ToLower(words[0]), "s") == "seed" {
			continue
		}
		more, err := ParseSeeds(strings.Join(words, ","))
		if seeds = append(seeds, more...); len(seeds) > maxSeeds {
			err = fmt.Errorf("that makes more than %d seeds; name fewer", maxSeeds)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	if seeds == nil {
		return nil, fmt.Errorf("%s has no seeds; write one on each line", path)
	}
	return ParseSeeds(FormatSeeds(seeds)) // which drops those that are repeated
}
