// Package serve shows a project's runs and studies in a browser, as results arrive.
//
// Each screen is one HTML page, made on the server from [history] and the report's templates, and its address holds
// all that the reader has chosen. The page's script asks for that address again every second and patches in what
// has changed. Every request opens the project afresh, so the server holds no lock and follows an edited contest.toml.
//
// What the contest's own tools and pages make is not trusted: see guard.go.
package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"time"

	"quench/internal/project"
)

// By default the server takes the first free port of so many, which keeps addresses the same from day to day.
const (
	loopback   = "127.0.0.1"
	firstPort  = 7700
	portsToTry = 100
)

const headerTimeout = 10 * time.Second

// A Server serves one project.
type Server struct {
	root     string
	observer project.Observer
	listener net.Listener
	host     string // as the user named it
	started  time.Time

	boards boardCache
	tools  toolCache
	advice adviceCache
}

// Listen checks the project that dir lies in, and listens at a HOST:PORT. An empty host is loopback,
// and an empty address is the default.
func Listen(dir, address string, observer project.Observer) (*Server, error) {
	p, err := project.OpenStored(dir, observer)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	if p.Config.Visualiser != "" {
		if _, err := visualiserOf(p.Config).page(); err != nil {
			return nil, err
		}
	}
	s := &Server{root: p.Config.Root, observer: observer, started: time.Now()}
	if err := s.listen(address); err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	if !s.address().IP.IsLoopback() {
		observer.Notef("warning: the page has no password, so whoever can reach %s can read the runs, answers and logs", address)
	}
	return s, nil
}

func (s *Server) listen(address string) (err error) {
	host, port, _ := net.SplitHostPort(address)
	s.host = cmp.Or(host, loopback)
	for i := range portsToTry {
		s.listener, err = net.Listen("tcp", net.JoinHostPort(s.host, cmp.Or(port, strconv.Itoa(firstPort+i))))
		if err == nil || port != "" {
			break
		}
	}
	return err
}

func (s *Server) address() *net.TCPAddr { return s.listener.Addr().(*net.TCPAddr) }

// URL returns the address of the first screen.
func (s *Server) URL() string {
	host := s.host
	if s.address().IP.IsUnspecified() {
		host = loopback
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(s.address().Port)) + "/"
}

// Serve answers requests until ctx ends, which is no error.
func (s *Server) Serve(ctx context.Context) error {
	routes := http.NewServeMux()
	routes.Handle("GET /{$}", s.screen("runs", (*request).runs))
	routes.Handle("GET /compare", s.screen("compare", (*request).compare))
	routes.Handle("GET /seeds", s.screen("seeds", (*request).seeds))
	routes.Handle("GET /seed", s.screen("seed", (*request).seed))
	routes.Handle("GET /study", s.screen("study", (*request).study))
	routes.Handle("GET /picture", s.untrusted(ctx, picture))
	routes.Handle("GET /frame", s.untrusted(ctx, filmFrame))
	routes.Handle("GET /file", s.untrusted(ctx, seedFile))
	routes.Handle("GET "+visualiserPath+"{$}", s.untrusted(ctx, loadedVisualiser))
	routes.HandleFunc("GET "+visualiserPath+"{file...}", s.visualiserFile)

	server := http.Server{Handler: s.guard(routes), ReadHeaderTimeout: headerTimeout}
	defer s.tools.close()
	defer context.AfterFunc(ctx, func() { server.Close() })()
	if err := server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
