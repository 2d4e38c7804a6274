package stream

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Stream is the stream and the object store of one name. They need not exist.
type Stream struct {
	conn *nats.Conn
	js   jetstream.JetStream
	name string
	// timeout bounds the time for storing one message, over all attempts.
	timeout time.Duration
}

// attempts is how many requests in a row may go unanswered within the timeout.
const attempts = 5

var validName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// New returns the Stream of a name. It sends nothing.
func New(conn *nats.Conn, name string, timeout time.Duration) (*Stream, error) {
	if !validName.MatchString(name) {
		return nil, errors.New("a database's name in JetStream has 1 to 64 letters, digits, - or _")
	}
	if conn == nil {
		return nil, errors.New("there is no NATS connection")
	}
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(timeout))
	return &Stream{conn: conn, js: js, name: name, timeout: timeout}, err
}

func (s *Stream) streamName() string { return "APLUS_" + s.name }

func (s *Stream) bucketName() string { return "APLUS_" + s.name }

// everything is the filter for all subjects of the stream.
func (s *Stream) everything() string { return "aplus." + s.name + ".log.*" }

// subject returns that of a kind of message. Announcements have their own, so that the server can find them.
func (s *Stream) subject(kind Kind) string {
	if kind == Announcement {
		return "aplus." + s.name + ".log.snapshot"
	}
	return "aplus." + s.name + ".log.commit"
}

// attempt returns the context for one request.
func (s *Stream) attempt(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(ctx, s.timeout/attempts)
}

// errDisconnected saves a request from waiting in the client's buffer, and from being sent long after it was given up.
var errDisconnected = errors.New("NATS is not connected")

// ask makes one request. A timeout is not reported as a context's error, which callers would take for their own.
func ask[T any](ctx context.Context, s *Stream, request func(context.Context) (T, error)) (answer T, err error) {
	if !s.conn.IsConnected() {
		return answer, errDisconnected
	}
	bounded, cancel := s.attempt(ctx)
	defer cancel()
	answer, err = request(bounded)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = errors.New("JetStream has not answered in time")
	}
	if errors.Is(err, nats.ErrNoResponders) {
		err = errors.New("JetStream does not answer: it is not enabled on the server, or not yet ready")
	}
	return answer, err
}

// tell is ask for a request without a result.
func tell(ctx context.Context, s *Stream, request func(context.Context) error) error {
	_, err := ask(ctx, s, func(ctx context.Context) (struct{}, error) { return struct{}{}, request(ctx) })
	return err
}

// Create makes the stream and the object store, on so many servers, unless they exist. Those that do keep their
// settings. With 0 copies it takes three servers of a cluster, or else the one.
func (s *Stream) Create(ctx context.Context, copies int) error {
	if copies == 0 && s.conn.ConnectedClusterName() != "" {
		copies = 3
	}
	_, err := s.bucket(ctx)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		config := jetstream.ObjectStoreConfig{Bucket: s.bucketName(), Replicas: copies, Description: "aplus snapshots"}
		_, err = ask(ctx, s, func(ctx context.Context) (jetstream.ObjectStore, error) {
			return s.js.CreateObjectStore(ctx, config)
		})
	}
	if err != nil {
		return fmt.Errorf("creating the object store %s: %w", s.bucketName(), err)
	}
	_, err = s.open(ctx, s.streamName())
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		// Limits that somebody sets later refuse new messages. They do not drop those that a restore may need.
		config := jetstream.StreamConfig{
			Name: s.streamName(), Subjects: []string{s.everything()}, Replicas: copies, Discard: jetstream.DiscardNew,
			Description: "aplus commits",
		}
		_, err = ask(ctx, s, func(ctx context.Context) (jetstream.Stream, error) { return s.js.CreateStream(ctx, config) })
	}
	if err != nil {
		return fmt.Errorf("creating the stream %s: %w", s.streamName(), err)
	}
	return nil
}

// open returns a stream, whose CachedInfo is fresh.
func (s *Stream) open(ctx context.Context, name string) (jetstream.Stream, error) {
	return ask(ctx, s, func(ctx context.Context) (jetstream.Stream, error) { return s.js.Stream(ctx, name) })
}

func (s *Stream) bucket(ctx context.Context) (jetstream.ObjectStore, error) {
	return ask(ctx, s, func(ctx context.Context) (jetstream.ObjectStore, error) {
		return s.js.ObjectStore(ctx, s.bucketName())
	})
}

// Pause waits for some time, or until the context ends.
func Pause(ctx context.Context, d time.Duration) error {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-timer.C:
		return nil
	}
}
