// Package kit takes a contest's tools as they are downloaded, and finds out how they are called.
//
// Kits differ in small ways that no file of theirs states: where the generator reads its seeds, where the tester wants
// the test, what the scorer draws. So the tools are tried, which serves ready programs as well as sources.
package kit

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// Folder is where a project keeps its kit.
const Folder = "tools"

// A Kit is a download that holds a contest's tools. Close it afterwards.
type Kit struct {
	files   files // from the kit's own folder, wherever in the download that is
	form    form
	tools   map[string]string // by name, the file that each is or is built from
	archive io.Closer         // nil unless it is a zip
}

// A form is how a kit's tools come.
type form int

const (
	sources  form = iota // AtCoder's Rust crate
	programs             // the same, ready to run
	jar                  // Topcoder's tester
)

// Open looks for a kit in a zip or a folder, or takes a jar as one. It writes nothing and runs nothing.
func Open(path string) (*Kit, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the kit %s: %w", path, errors.Unwrap(err))
	}
	k := new(Kit)
	all := files{"tester.jar": onDisk(path, info)}
	switch {
	case info.IsDir():
		all, err = listFolder(path)
	case !info.Mode().IsRegular():
		err = errors.New("it is no file or folder; save the download first")
	case !strings.EqualFold(filepath.Ext(path), ".jar"):
		var zipped files
		zipped, k.archive, err = listZip(path)
		if _, jar := zipped["META-INF/MANIFEST.MF"]; !jar { // a browser may save a jar as a zip
			all = zipped
		}
	}
	if err == nil {
		err = k.locate(all)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot use the kit %s: %w", path, err), k.Close())
	}
	return k, nil
}

// Close lets go of the download.
func (k *Kit) Close() error {
	if k.archive == nil {
		return nil
	}
	return k.archive.Close()
}

// Judge returns the preset of the site whose kits look like this one, or nothing if there is none.
func (k *Kit) Judge() string {
	if k.form == jar {
		return ""
	}
	return "atcoder"
}
