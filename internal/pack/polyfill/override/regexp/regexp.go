// Package regexp overrides a method that reads the private fields of a [regexp.Regexp].
package regexp

import "regexp"

// RegexpSubexpIndex is [regexp.Regexp.SubexpIndex].
func RegexpSubexpIndex(re *regexp.Regexp, name string) int {
	for i, group := range re.SubexpNames() {
		if group == name && name != "" {
			return i
		}
	}
	return -1
}
