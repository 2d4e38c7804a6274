package stream

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
)

// An object store is a stream with a subject for the chunks of each object. NATS fixes these names.
func (s *Stream) bucketStream() string { return "OBJ_" + s.bucketName() }

func (s *Stream) chunkSubject(nuid string) string { return "$O." + s.bucketName() + ".C." + nuid }

const (
	largestChunk = 128 << 10
	// window is how many chunks an upload sends before it waits for them to be stored. The client would send 4,000,
	// which delays the commits on the same connection, and is more than a server queues.
	window = 32
)

// Upload puts a database file into the object store. It is no snapshot before it is announced.
func (s *Stream) Upload(ctx context.Context, last dbfile.Stamp, file io.Reader) (Snapshot, error) {
	bucket, err := s.bucket(ctx)
	if err != nil {
		return Snapshot{}, err
	}
	paced := &pacedReader{ctx: ctx, stream: s, source: file}
	paced.sent, err = s.lastChunk(ctx)
	if err != nil {
		return Snapshot{}, err
	}
	meta := jetstream.ObjectMeta{
		Name: fmt.Sprintf("%020d-%016x", last.Sequence, rand.Uint64()),
		Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(largestChunk, s.conn.MaxPayload()))},
	}
	info, err := bucket.Put(ctx, meta, paced)
	if err != nil {
		return Snapshot{}, fmt.Errorf("storing a snapshot: %v", err)
	}
	return Snapshot{Last: last, Size: int64(info.Size), Object: meta.Name}, nil
}

// lastChunk returns the index of the object store's last message.
func (s *Stream) lastChunk(ctx context.Context) (uint64, error) {
	handle, err := s.open(ctx, s.bucketStream())
	if err != nil {
		return 0, err
	}
	return handle.CachedInfo().State.LastSeq, nil
}

// pacedReader gives an upload its chunks, one for each Read, no faster than they are stored.
type pacedReader struct {
	ctx    context.Context
	stream *Stream
	source io.Reader
	sent   uint64 // the least index that the last chunk can have
}

func (p *pacedReader) Read(chunk []byte) (int, error) {
	for deadline := time.Now().Add(p.stream.timeout); p.sent%window == 0; {
		stored, err := p.stream.lastChunk(p.ctx)
		if err != nil {
			return 0, err
		}
		if stored+window >= p.sent {
			break
		}
		if Pause(p.ctx, time.Millisecond) != nil || time.Now().After(deadline) {
			return 0, errors.New("the object store takes no more")
		}
	}
	p.sent++
	return p.source.Read(chunk)
}

// Download copies a snapshot. One that is missing or not as it was stored gives ErrDamaged.
//
// It reads the chunks itself, since the client's Get has one deadline for the whole object and none for a stall.
func (s *Stream) Download(ctx context.Context, snapshot Snapshot, out io.Writer) error {
	damaged := func(how string) error {
		return fmt.Errorf("the snapshot of position %d is %w: %s", snapshot.Last.Sequence, ErrDamaged, how)
	}
	info, err := s.describe(ctx, snapshot.Object)
	// Any server of the cluster may answer that, and one may lag behind an announcement that was only just made.
	for i := 0; i < attempts && errors.Is(err, jetstream.ErrObjectNotFound) && Pause(ctx, retryPause<<i) == nil; i++ {
		info, err = s.describe(ctx, snapshot.Object)
	}
	if errors.Is(err, jetstream.ErrObjectNotFound) || errors.Is(err, jetstream.ErrBucketNotFound) {
		return damaged("it is not in the object store")
	}
	if err != nil {
		return err
	}
	chunks, err := s.countChunks(ctx, info.NUID)
	if err != nil {
		return err
	}
	if chunks[s.chunkSubject(info.NUID)] < uint64(info.Chunks) {
		return damaged("a part is missing")
	}
	r, err := s.read(ctx, s.bucketStream(), s.chunkSubject(info.NUID), 1)
	if err != nil {
		return err
	}
	defer r.Close()
	digest := sha256.New()
	out = io.MultiWriter(out, digest)
	for range info.Chunks {
		data, _, err := r.next(ctx, s.timeout/attempts)
		if err != nil {
			return err
		}
		if _, err := out.Write(data); err != nil {
			return err
		}
	}
	if jetstream.GetObjectDigestValue(digest) != info.Digest {
		return damaged("it fails its checksum")
	}
	return nil
}

func (s *Stream) describe(ctx context.Context, object string) (*jetstream.ObjectInfo, error) {
	bucket, err := s.bucket(ctx)
	if err != nil {
		return nil, err
	}
	return ask(ctx, s, func(ctx context.Context) (*jetstream.ObjectInfo, error) { return bucket.GetInfo(ctx, object) })
}

// countChunks returns their number by subject, for the object with a NUID, or for all with "*".
func (s *Stream) countChunks(ctx context.Context, nuid string) (map[string]uint64, error) {
	handle, err := s.open(ctx, s.bucketStream())
	if err != nil {
		return nil, err
	}
	info, err := ask(ctx, s, func(ctx context.Context) (*jetstream.StreamInfo, error) {
		return handle.Info(ctx, jetstream.WithSubjectFilter(s.chunkSubject(nuid)))
	})
	if err != nil {
		return nil, err
	}
	return info.State.Subjects, nil
}

// wishSubject is outside the stream. A wish that is lost is made again.
func (s *Stream) wishSubject() string { return "aplus." + s.name + ".wish" }

// Wish asks the primary for a snapshot that is announced behind an index.
func (s *Stream) Wish(index uint64) {
	if s.conn.IsConnected() {
		_ = s.conn.Publish(s.wishSubject(), strconv.AppendUint(nil, index, 10))
	}
}

// OnWish has a function called for each Wish, until stop is.
func (s *Stream) OnWish(wished func(index uint64)) (stop func(), err error) {
	subscription, err := s.conn.Subscribe(s.wishSubject(), func(m *nats.Msg) {
		if index, err := strconv.ParseUint(string(m.Data), 10, 64); err == nil {
			wished(index)
		}
	})
	return func() { _ = subscription.Unsubscribe() }, err
}
