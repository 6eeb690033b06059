package layout

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"sort"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// lineEnd returns the position after the semicolon and the comments that follow pos on its line.
func lineEnd(file *program.File, pos token.Pos) token.Pos {
	rest := file.Text(pos, file.Syntax.FileEnd)
	for {
		rest = bytes.TrimLeft(rest, " \t\r;")
		if comment, ok := bytes.CutPrefix(rest, []byte("/*")); ok {
			_, rest, _ = bytes.Cut(comment, []byte("*/"))
			continue
		}
		if bytes.HasPrefix(rest, []byte("//")) {
			line, _, _ := bytes.Cut(rest, []byte("\n"))
			rest = rest[len(line):]
		}
		return file.Syntax.FileEnd - token.Pos(len(rest))
	}
}

// stretch returns some source so that it starts on a new line.
func stretch(file *program.File, from, to token.Pos) codegen.Text {
	if bytes.HasPrefix(file.Text(from, to), []byte("\n")) {
		return codegen.Source(from, to)
	}
	return append(codegen.Literal("\n"), codegen.Source(from, to)...)
}

// toolDirectives speak of a file or a folder that the packed file is not.
var toolDirectives = []string{"//go:build", "// +build ", "//go:debug ", "//go:debug\t", "//go:embed", "//go:generate", "//line ", "/*line "}

func isToolDirective(comment *ast.Comment) bool {
	return slices.ContainsFunc(toolDirectives, func(prefix string) bool { return strings.HasPrefix(comment.Text, prefix) })
}

func (f *File) dropToolDirectives(file *program.File) {
	for _, group := range file.Syntax.Comments {
		for i, comment := range group.List {
			if !isToolDirective(comment) {
				continue
			}
			from, to := comment.Pos(), comment.End()
			if i+1 < len(group.List) && comment.Text[1] == '/' {
				to = group.List[i+1].Pos()
			} else if before := bytes.TrimRight(file.Text(file.Syntax.FileStart, from), " \t"); bytes.HasSuffix(before, []byte("\n")) &&
				group != file.Syntax.Doc && bytes.HasPrefix(file.Text(to, file.Syntax.FileEnd), []byte("\n")) {
				to++ // a blank line would part a declaration from its doc
			}
			f.ReplaceRange(from, to, nil)
		}
	}
}

// noticeMarks are phrases that a licence notice has and other comments do not.
var noticeMarks = []string{
	"copyright", "©", "(c) 1", "(c) 2", "spdx-", "all rights reserved", "licensed under", "licensed to", "license:", "licence:",
	"permission is hereby granted", "redistribution and use in", "provided \"as is\"",
	"license file", "license that can be found", "apache license", "public license", "mit license", "bsd license", "-style license",
}

// IsNotice reports whether a comment is a licence notice, which must travel with the code.
func IsNotice(group *ast.CommentGroup) bool { return hasAny(group, noticeMarks...) }

func hasAny(group *ast.CommentGroup, phrases ...string) bool {
	return slices.ContainsFunc(group.List, func(comment *ast.Comment) bool {
		text := strings.ToLower(comment.Text)
		return slices.ContainsFunc(phrases, func(phrase string) bool { return strings.Contains(text, phrase) })
	})
}

// notices are the licence notices for the top of the packed file, each once.
type notices []string

func (n *notices) add(text string) {
	if !slices.Contains(*n, text) {
		*n = append(*n, text)
	}
}

func (n *notices) addGroup(group *ast.CommentGroup) {
	var lines []string
	for _, comment := range group.List {
		if !isToolDirective(comment) {
			lines = append(lines, comment.Text)
		}
	}
	n.add(strings.Join(lines, "\n"))
}

// addHeader adds the notices before pos. Above the package's doc, less is proof enough, and a licence
// may run to several paragraphs.
func (n *notices) addHeader(file *program.File, pos token.Pos) {
	within := false
	for _, group := range file.Syntax.Comments {
		if group.Pos() >= pos {
			break
		}
		loosely := hasAny(group, "license", "licence") || within && hasAny(group, "software", "warrant", "redistribut", "permission")
		if within = IsNotice(group) || loosely && group != file.Syntax.Doc; within {
			n.addGroup(group)
		}
	}
}

// addWithin adds the notices in source that is dropped.
func (n *notices) addWithin(file *program.File, from, to token.Pos) {
	groups := file.Syntax.Comments
	for i := sort.Search(len(groups), func(i int) bool { return groups[i].Pos() >= from }); i < len(groups) && groups[i].Pos() < to; i++ {
		if IsNotice(groups[i]) {
			n.addGroup(groups[i])
		}
	}
}

// longestLicence is enough for the MIT and BSD licences, which ask to be copied whole.
const longestLicence = 2000

// addLicence adds a module's licence file, or the title of a long one.
func (n *notices) addLicence(licence *program.Asset) {
	if licence == nil {
		return
	}
	text := strings.TrimSpace(strings.ToValidUTF8(string(licence.Data), "?"))
	if len(text) > longestLicence {
		title, _, _ := strings.Cut(text, "\n\n")
		text = strings.Join(strings.Fields(title[:min(len(title), longestLicence)]), " ")
	}
	lines := []string{"// The licence of " + licence.Name + ":", "//"}
	for line := range strings.Lines(text) {
		lines = append(lines, strings.TrimSpace("// "+strings.Map(printable, line)))
	}
	n.add(strings.Join(lines, "\n"))
}

func printable(r rune) rune {
	if r < ' ' || r == '\ufeff' {
		return ' '
	}
	return r
}
