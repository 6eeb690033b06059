package textfile

import (
	"fmt"
	"io"
	"os"

	"github.com/dustin/go-humanize"
)

// MaxSettings is the size limit of a file of settings, such as contest.toml: room for some 100,000 parameters.
const MaxSettings = 16 << 20

// ReadFile is os.ReadFile for a file, a pipe or a device of at most limit bytes. It does not decode.
func ReadFile(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge(path, limit)
	}
	return ReadAll(path, f, limit)
}

// ReadAll is ReadFile for a stream, which messages call name.
func ReadAll(name string, r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge(name, limit)
	}
	return data, err
}

func tooLarge(name string, limit int64) error {
	return fmt.Errorf("%s: larger than the limit of %s; is it the right file?", name, humanize.IBytes(uint64(limit)))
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
