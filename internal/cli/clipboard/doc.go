// Package clipboard puts text on the desktop's clipboard.
package clipboard
