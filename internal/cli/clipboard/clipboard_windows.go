package clipboard

import (
	"context"

	"github.com/atotto/clipboard"
)

// Copy puts text on the clipboard.
func Copy(_ context.Context, text []byte) error { return clipboard.WriteAll(string(text)) }
