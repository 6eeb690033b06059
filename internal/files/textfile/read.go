package textfile

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"
)

// MaxSettings is the size limit of a file of settings, such as contest.toml: room for some 100,000 parameters.
const MaxSettings = 16 << 20

// A SizeError says that an input is larger than its limit.
type SizeError struct {
	Name  string
	Limit int64 // in bytes
}

func (e *SizeError) Error() string {
	return fmt.Sprintf("%s: larger than the limit of %s; is it the right file?", e.Name, humanize.IBytes(uint64(e.Limit)))
}

// ReadFile is os.ReadFile for a file of at most limit bytes. A larger one gets a *SizeError:
// at once if it is a regular file, and after limit bytes if it is a pipe or a device.
// It does not decode.
func ReadFile(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var size int64
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	if size > limit {
		return nil, &SizeError{path, limit}
	}
	return read(path, f, size, limit)
}

// ReadAll is ReadFile for a stream, which messages call name.
func ReadAll(name string, r io.Reader, limit int64) ([]byte, error) {
	return read(name, r, 0, limit)
}

// Opening returns the first KiB of a regular file, which tells its kind, or nil if there is no such file.
func Opening(path string) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	start, _ := io.ReadAll(io.LimitReader(f, 1<<10))
	return start
}

func read(name string, r io.Reader, expected, limit int64) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if _, err := data.ReadFrom(io.LimitReader(r, limit)); err != nil {
		return nil, err
	}
	if int64(data.Len()) == limit {
		// The byte too many is read apart, so that it does not double the buffer.
		if _, err := io.ReadFull(r, make([]byte, 1)); err == nil {
			return nil, &SizeError{name, limit}
		} else if err != io.EOF {
			return nil, err
		}
	}
	return data.Bytes(), nil
}
