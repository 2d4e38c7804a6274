package explorer

import (
	"context"
	"crypto/rand"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"path"
	"time"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/drawing"
	"github.com/aplusdb/aplus/internal/bulk"
)

//go:embed page
var page embed.FS

// contentTypes does not leave the types to the system, whose tables may call a script plain text.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8",
	".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml",
}

const maxRequestBytes = 4 << 20

// Serve listens on a port of the loopback interface, or on a free one if that is 0, and tells announce the address.
// It serves until ctx ends.
func (e *Explorer) Serve(ctx context.Context, port uint16, announce func(address string) error) error {
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: int(port)})
	if err != nil {
		return err
	}
	g := &guard{port: listener.Addr().(*net.TCPAddr).Port, token: rand.Text(), next: e.routes()}
	server := &http.Server{
		Handler: g, ReadHeaderTimeout: 10 * time.Second, BaseContext: func(net.Listener) context.Context { return ctx },
	}
	if err := announce(fmt.Sprintf("http://%s/%s/", listener.Addr(), g.token)); err != nil {
		return errors.Join(err, listener.Close())
	}
	stop := context.AfterFunc(ctx, func() { _ = server.Close() }) // Serve reports what matters
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (e *Explorer) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", serveFile)
	mux.Handle("POST /api/overview", inTurn(e, e.overview))
	mux.Handle("POST /api/schema", inTurn(e, e.schema))
	mux.Handle("POST /api/query", inTurn(e, e.query))
	mux.Handle("POST /api/plan", inTurn(e, e.plan))
	mux.Handle("POST /api/vertex", inTurn(e, e.vertex))
	mux.Handle("POST /api/edge", inTurn(e, e.edge))
	mux.Handle("POST /api/neighbours", inTurn(e, e.neighbours))
	mux.Handle("POST /api/advise", inTurn(e, e.advise))
	mux.Handle("POST /api/apply", inTurn(e, e.apply))
	mux.Handle("POST /api/layout", call[drawing.Network, []drawing.Point](drawing.Spread))
	return mux
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	name := "page" + r.URL.Path
	if r.URL.Path == "/" {
		name += "index.html"
	}
	content, err := fs.ReadFile(page, name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
	_, _ = w.Write(content) // it fails only if the client has gone
}

// call is a request of the page, which comes and is answered as JSON.
type call[In, Out any] func(context.Context, In) (Out, error)

// ServeHTTP implements http.Handler.
func (c call[In, Out]) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	answer := json.NewEncoder(w) // it fails only if the client has gone
	var in In
	var out Out
	err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequestBytes)).Decode(&in)
	if err == nil {
		out, err = c(r.Context(), in)
	}
	if err != nil {
		w.WriteHeader(http.StatusBadRequest)
		_ = answer.Encode(failureOf(err))
		return
	}
	_ = answer.Encode(out)
}

// own marks the statements of a context as the explorer's, which must not pass for the user's workload.
func own(ctx context.Context) context.Context { return bulk.Unrecorded(ctx) }
