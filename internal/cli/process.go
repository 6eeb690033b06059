package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

const (
	// graceTime is how long a command has to tidy up after a signal.
	graceTime = 4 * time.Second
	// minGraceTime is how long it has even after a second signal: enough to stop the programs that are running.
	// A closed terminal and timeout(1) both send their signal twice.
	minGraceTime = time.Second
)

// Main runs root on the process's arguments, and exits.
//
// Ctrl-C, Ctrl-\, SIGTERM, a hang-up and a closed pipe all cancel the command's context, so that it stops
// its children and removes its temporary files. One that has not returned a few seconds later is ended anyway.
func Main(root *cobra.Command) {
	ctx, cancel := context.WithCancel(context.Background())
	removeTemp := prepareTempDir()
	watchSignals(ctx, cancel, func() {
		removeTemp()
		os.Exit(exitFailure)
	})
	stdout, stderr := &stream{file: os.Stdout, cancel: cancel}, &stream{file: os.Stderr, cancel: cancel}
	code := Run(ctx, root, os.Args[1:], stdout, stderr)
	removeTemp()
	stdout.dieIfClosed()
	stderr.dieIfClosed()
	if err := stdout.failure.Load(); err != nil && code == exitSuccess {
		fmt.Fprintln(os.Stderr, "cannot write the output:", errors.Unwrap(*err))
		code = exitFailure
	}
	os.Exit(code)
}

// watchSignals calls cancel at the first signal, and quit if the process is still there too long after ctx has ended.
func watchSignals(ctx context.Context, cancel, quit func()) {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT)
	if !signal.Ignored(syscall.SIGHUP) { // listening for it would undo nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// With this, a write to a closed pipe fails and no longer kills. The signal itself says nothing,
	// since any socket raises it too; and to ignore it would have every child ignore it.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go func() {
		select {
		case <-signals:
			cancel()
		case <-ctx.Done():
		}
		time.AfterFunc(graceTime, quit)
		time.Sleep(minGraceTime)
		<-signals
		quit()
	}()
}

// A stream is standard output or error. It records the first write error, since callers of Fprintf ignore it.
type stream struct {
	file    *os.File
	cancel  func() // called once the reader has gone
	failure atomic.Pointer[error]
}

func (s *stream) Write(p []byte) (int, error) {
	n, err := s.file.Write(p)
	if err != nil {
		s.failure.CompareAndSwap(nil, &err)
	}
	if closedPipe(err) {
		// As with any program in a pipeline, this is not reported as an error.
		s.cancel()
		return len(p), nil
	}
	return n, err
}

// dieIfClosed ends the process by SIGPIPE if the stream's reader has gone, as shells expect.
func (s *stream) dieIfClosed() {
	if err := s.failure.Load(); err != nil && closedPipe(*err) {
		signal.Reset(syscall.SIGPIPE)
		s.file.WriteString("\n")
		os.Exit(exitFailure) // Windows has no such signal
	}
}

func closedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows' own
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
