//go:build unix

package cargo

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestRun(t *testing.T) {
	for command, want := range map[string]string{
		"cargo run -r --bin gen seeds.txt --dir=in":                  "[cargo build -r --bin gen] /p [seeds.txt --dir=in]",
		"cargo +nightly r -q --manifest-path kit/Cargo.toml -- -v a": "[cargo +nightly build --manifest-path /p/kit/Cargo.toml] /p/kit [-v a]",
		"cargo run --release --manifest-path=/k/Cargo.toml --bin=v":  "[cargo build --release --manifest-path /k/Cargo.toml --bin v] /k []",
		"cargo build": "",
		"cargo":       "",
		"./cargo run": "",
	} {
		got := ""
		if target, args, ok := Run("/p", strings.Fields(command)); ok {
			got = fmt.Sprintf("%v %s %v", target.command, target.dir, args)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", command, got, want)
		}
	}
}

// fakeCargo builds a program by copying its source, and reports that as cargo does.
const fakeCargo = `#!/bin/sh
cmp -s src/gen.rs target/release/gen || echo '   Compiling tools v0.1.0' >&2
echo 'warning: unused variable' >&2
grep broken src/gen.rs > /dev/null && { echo 'error: expected item' >&2; exit 101; }
mkdir -p "$CARGO_TARGET_DIR/release"; cp src/gen.rs "$CARGO_TARGET_DIR/release/gen"
echo '{"executable":null}'
echo "{\"executable\":\"$CARGO_TARGET_DIR/release/gen\"}"
`

func TestACrateIsBuiltInItsOwnFolder(t *testing.T) {
	dir := t.TempDir()
	files := fstest.MapFS{"bin/cargo": {Data: []byte(fakeCargo), Mode: 0o755}, "my kit/Cargo.toml": {}, "my kit/src/gen.rs": {Data: []byte("one")}}
	if err := os.CopyFS(dir, files); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", filepath.Join(dir, "bin")+":"+os.Getenv("PATH"))
	t.Setenv("CARGO_TARGET_DIR", filepath.Join(dir, "shared"))
	crate := filepath.Join(dir, "my kit")
	expect := func(step, want string) {
		t.Helper()
		var got strings.Builder
		target, _, _ := Run(dir, []string{"cargo", "run", "--manifest-path", "my kit/Cargo.toml", "--bin", "gen"})
		program, err := target.Build(t.Context(), func(format string, args ...any) { fmt.Fprintf(&got, format+"\n", args...) })
		if data, _ := os.ReadFile(program.Path); err == nil {
			got.Write(data)
		} else {
			got.WriteString(err.Error())
		}
		if got.String() != want {
			t.Errorf("%s: got %q, want %q", step, &got, want)
		}
	}
	edit := func(source string) {
		if err := os.WriteFile(filepath.Join(crate, "src/gen.rs"), []byte(source), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	const progress = "building gen with cargo: Compiling tools v0.1.0\n"
	expect("at first", progress+"one")
	expect("again", "one")
	edit("broken")
	expect("with a fault", progress+"cargo cannot build gen:\nerror: expected item")
	edit("two")
	expect("after an edit", progress+"two")
}

func TestDefaultRunChoosesAmongSeveral(t *testing.T) {
	manifest := filepath.Join(t.TempDir(), "Cargo.toml")
	var messages []byte
	for _, name := range []string{"gen", "vis", "tester"} {
		messages = fmt.Appendf(messages, `{"executable":"/t/%s","manifest_path":%q,"target":{"name":%[1]q}}`+"\n", name, manifest)
	}
	if _, ok := chosen(messages); ok {
		t.Error("one of three programs was chosen without default-run")
	}
	if err := os.WriteFile(manifest, []byte("[package]\ndefault-run = 'vis'"), 0o644); err != nil {
		t.Fatal(err)
	}
	if path, ok := chosen(messages); !ok || path != "/t/vis" {
		t.Errorf("got %q, %v", path, ok)
	}
}
