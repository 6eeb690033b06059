package outfile

import (
	"os"
	"path/filepath"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/files/tomlfile"
)

const settingsFile = "contest.toml"

// sourceKeys are the keys of contest.toml that can name the user's files and folders.
var sourceKeys = []string{"samples", "inputs", "generate", "score", "tester"}

// keyNaming returns the key of root's contest.toml that names path or a folder around it, or "".
// It reads the file for itself, since that may belong to another project than the command's, or have faults.
func keyNaming(root, path string) string {
	settings := filepath.Join(root, settingsFile)
	if info, err := os.Stat(settings); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	data, _ := textfile.ReadFile(settings, textfile.MaxSettings)
	table, err := tomlfile.Parse(settingsFile, data)
	if err != nil {
		return ""
	}
	for _, key := range sourceKeys {
		values, _ := table.Strings(key)
		if value, ok := table.String(key); ok {
			values = append(values, value)
		}
		for _, value := range values {
			// The words find the script in "sh -c", and the file in "--weights=w.txt".
			for _, word := range append(strings.FieldsFunc(value, separates), value) {
				if covers(root, word, path) {
					return key
				}
			}
		}
	}
	return ""
}

func separates(r rune) bool { return strings.ContainsRune(" \t\n\"'=<>|;&()", r) }

// covers reports whether word, taken as a path from root, is path or a folder of the project around it.
func covers(root, word, path string) bool {
	if !filepath.IsAbs(word) {
		word = filepath.Join(root, filepath.FromSlash(word))
	}
	named, err := os.Stat(word)
	if err != nil {
		return false
	}
	// A "." or a "/" in a command would otherwise claim every file.
	for dir := range upFrom(root) {
		if isFile(dir, named) {
			return false
		}
	}
	for dir := range upFrom(path) {
		if isFile(dir, named) {
			return true
		}
	}
	return false
}

func isFile(path string, file os.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}
