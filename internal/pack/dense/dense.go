// Package dense writes embedded files in as few of a judge's units as it can: compressed if that
// helps, and then as digits in the largest base whose characters survive a paste into a browser.
package dense

import (
	"bytes"
	"compress/flate"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/settings/contest"
)

// Literal returns data as an ordinary string literal, with escapes for what a paste may change.
func Literal(data []byte) string {
	text := string(data)
	needsEscape := func(r rune) bool { return r == '`' || !strconv.IsPrint(r) && r != '\n' && r != '\t' }
	switch {
	case !utf8.ValidString(text) || !norm.NFC.IsNormalString(text):
		return strconv.QuoteToASCII(text)
	case strings.ContainsFunc(text, needsEscape):
		return strconv.Quote(text)
	}
	return "`" + text + "`"
}

// Data is one file, encoded.
type Data struct {
	alphabet alphabet
	digits   string
	encoded  int // how many bytes the digits hold
	size     int // of the file; more than encoded if it is compressed
}

// What the decoders add to a minified file at most, with their imports and a call.
const decodeCost, inflateCost = 300, 180

// Choose encodes the embedded files among decls that become shorter by it in the limit's unit.
// It returns nil if together they do not save what their decoder costs.
func Choose(decls []*program.Decl, limit contest.Limit) map[*program.Decl]*Data {
	const callCost = 30
	chosen, saved := map[*program.Decl]*Data{}, 0
	for _, decl := range decls {
		if decl.Embed == nil {
			continue
		}
		data := encode(decl.Embed.Data, alphabetFor(limit.Unit))
		gain := limit.Size([]byte(Literal(decl.Embed.Data))) - limit.Size([]byte(data.digits)) - callCost
		if data.isCompressed() {
			gain -= inflateCost
		}
		if gain > 0 {
			chosen[decl], saved = data, saved+gain
		}
	}
	if saved <= decodeCost {
		return nil
	}
	return chosen
}

func encode(file []byte, a alphabet) *Data {
	var compressed bytes.Buffer
	w, _ := flate.NewWriter(&compressed, flate.BestCompression) // the level is valid, and a buffer takes every write
	w.Write(file)
	w.Close()
	best := &Data{a, a.encode(file), len(file), len(file)}
	if digits := a.encode(compressed.Bytes()); utf8.RuneCountInString(digits)+inflateCost < utf8.RuneCountInString(best.digits) {
		best.digits, best.encoded = digits, compressed.Len()
	}
	return best
}

func (d *Data) isCompressed() bool { return d.encoded < d.size }

// Expr returns an expression for the file as a string, and adds the functions that it calls to the draft.
func (d *Data) Expr(draft *codegen.Draft) codegen.Text {
	decode := draft.Helper("decode", func(name codegen.Text) codegen.Text { return draft.Format(d.alphabet.decoder(), name) })
	expr := draft.Format("$1($2)", decode, codegen.Literal(fmt.Sprintf("%d, `%s`", d.encoded, d.digits)))
	if !d.isCompressed() {
		return expr
	}
	inflate := draft.Helper("inflate", func(name codegen.Text) codegen.Text {
		return draft.Format(`// The first size bytes of a DEFLATE stream.
func $1(size #int, stream #string) #string {
	data := #make([]#byte, size)
	if _, err := $2($3($4(stream)), data); err != #nil {
		#panic(err)
	}
	return #string(data)
}`, name, draft.Standard("io", "io", "ReadFull"), draft.Standard("compress/flate", "flate", "NewReader"), draft.Standard("strings", "strings", "NewReader"))
	})
	return draft.Format("$1($2, $3)", inflate, codegen.Literal(strconv.Itoa(d.size)), expr)
}
