package serve

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
)

const policyHeader = "Content-Security-Policy"

// screenPolicy lets quench's own pages run their one script and talk to the server, and lets no page frame them.
func screenPolicy() string {
	return fmt.Sprintf("default-src 'none'; script-src '%s'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; "+
		"frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'", templates().ScriptHash())
}

// sandboxPolicy is for all else. The sandbox gives a document an origin of its own, even in a tab of its own, so the
// browser keeps quench's pages and data from it. It can load only the visualiser's files.
func sandboxPolicy(r *http.Request) string {
	files := "http://" + r.Host + visualiserPath
	if strings.HasPrefix(r.Host, "[") { // a policy cannot name an IPv6 address
		files = "'self'"
	}
	return "sandbox allow-scripts; default-src 'unsafe-inline' 'unsafe-eval' data: blob: " + files + "; form-action 'none'; frame-ancestors 'self'"
}

// guard refuses requests by another host's name, which is how DNS rebinding would let a web site read the page.
// Of what other sites and sandboxed documents ask for, it lets through only links and the visualiser's own files.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-cache")
		site := r.Header.Get("Sec-Fetch-Site")
		foreign := (site == "cross-site" || site == "same-site") && r.Header.Get("Sec-Fetch-Dest") != "document"
		switch file, inFolder := strings.CutPrefix(r.URL.Path, visualiserPath); {
		case !s.answersTo(r):
			http.Error(w, "quench serve answers only to its own host name; open the address that it printed", http.StatusForbidden)
		case foreign && (!inFolder || file == ""):
			http.Error(w, "only quench's own pages may load this", http.StatusForbidden)
		default:
			w.Header().Set(policyHeader, sandboxPolicy(r))
			next.ServeHTTP(w, r)
		}
	})
}

// answersTo accepts the host that the user named, the address that the request came in at, and loopback, which
// may be the near end of a tunnel with any port. On all addresses, it accepts the machine's name too.
func (s *Server) answersTo(r *http.Request) bool {
	host := (&url.URL{Host: r.Host}).Hostname()
	if ip := net.ParseIP(host); ip != nil {
		local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
		return ip.IsLoopback() || ip.Equal(local.IP)
	}
	machine, err := os.Hostname()
	return strings.EqualFold(host, "localhost") || strings.EqualFold(host, s.host) ||
		s.address().IP.IsUnspecified() && err == nil && strings.EqualFold(host, machine)
}
