package explorer

import (
	"crypto/subtle"
	"net/http"
	"strconv"
	"strings"
)

// contentPolicy lets the page load its own files and nothing else. With trusted types and no policy for them, the
// browser also refuses to take any string for markup or code.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

var guardHeaders = map[string]string{
	"Content-Security-Policy":      contentPolicy,
	"X-Content-Type-Options":       "nosniff",
	"Referrer-Policy":              "same-origin",
	"Cross-Origin-Opener-Policy":   "same-origin",
	"Cross-Origin-Resource-Policy": "same-origin",
	"Cache-Control":                "no-store",
}

// guard passes on the requests of the explorer's own page, without the token that their path starts with.
// The token is no cookie, since a browser would send that to every other port of this machine too.
type guard struct {
	port  int
	token string
	next  http.Handler
}

// ServeHTTP implements http.Handler.
func (g *guard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	for name, content := range guardHeaders {
		w.Header().Set(name, content)
	}
	token, _, isFolder := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
	switch {
	case !g.isOwnHost(r.Host):
		http.Error(w, "The explorer answers only to 127.0.0.1 and localhost, on its own port.", http.StatusForbidden)
	case !isSameOrigin(r):
		http.Error(w, "The explorer takes no requests from other pages.", http.StatusForbidden)
	case subtle.ConstantTimeCompare([]byte(token), []byte(g.token)) != 1:
		http.Error(w, "Open the whole address that aplus ui has printed. It is new at each start.", http.StatusForbidden)
	case !isFolder:
		http.Redirect(w, r, "/"+g.token+"/", http.StatusFound)
	default:
		http.StripPrefix("/"+g.token, g.next).ServeHTTP(w, r)
	}
}

// isOwnHost keeps out a site that has pointed its own name at this machine.
func (g *guard) isOwnHost(host string) bool {
	const unspoken = 80
	name, port, hasPort := strings.Cut(host, ":")
	return (name == "127.0.0.1" || name == "localhost") && (port == strconv.Itoa(g.port) || !hasPort && g.port == unspoken)
}

// isSameOrigin keeps out the scripts and forms of other pages. A browser names the origin of every POST.
func isSameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return origin == "http://"+r.Host || (origin == "" && r.Method == http.MethodGet)
}
