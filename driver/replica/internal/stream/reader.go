package stream

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// Reader delivers messages in order. It has a consumer of its own, in the memory of one server, which needs no
// acknowledgements: a reader that has missed something is replaced by a new one.
type Reader struct {
	consuming jetstream.ConsumeContext
	arrived   chan jetstream.Msg
	closed    chan struct{}
	timer     *time.Timer
	delivered uint64 // the consumer's own count
}

const (
	// These bound what a Reader fetches ahead.
	aheadBytes    = 4 << 20
	aheadMessages = 128
	// consumerLife is how long a server keeps a consumer whose Reader has gone.
	consumerLife = 10 * time.Second
)

var (
	// ErrIdle says that no message has come for a while. The Reader stays usable, but its consumer may have gone.
	ErrIdle = errors.New("no message has come from JetStream")
	errLost = errors.New("a delivery from JetStream was lost")
)

// Read returns a Reader of the stream from an index on.
func (s *Stream) Read(ctx context.Context, index uint64) (*Reader, error) {
	return s.read(ctx, s.streamName(), "", index)
}

func (s *Stream) read(ctx context.Context, stream, subject string, index uint64) (*Reader, error) {
	config := jetstream.ConsumerConfig{
		DeliverPolicy: jetstream.DeliverByStartSequencePolicy, OptStartSeq: index, FilterSubject: subject,
		AckPolicy: jetstream.AckNonePolicy, MemoryStorage: true, Replicas: 1, InactiveThreshold: consumerLife,
	}
	consumer, err := ask(ctx, s, func(ctx context.Context) (jetstream.Consumer, error) {
		return s.js.CreateConsumer(ctx, stream, config)
	})
	if err != nil {
		return nil, err
	}
	r := &Reader{arrived: make(chan jetstream.Msg, aheadMessages), closed: make(chan struct{}), timer: time.NewTimer(0)}
	r.consuming, err = consumer.Consume(r.hand, jetstream.PullMaxBytes(max(aheadBytes, 2*int(s.conn.MaxPayload()))))
	if err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reader) hand(m jetstream.Msg) {
	select {
	case r.arrived <- m:
	case <-r.closed:
	}
}

// Waiting reports whether Next has a message at hand.
func (r *Reader) Waiting() bool { return len(r.arrived) > 0 }

// Next returns the next message, or ErrIdle once it has waited for some time. After ErrDamaged, with which it gives
// the Index, the Reader can go on.
func (r *Reader) Next(ctx context.Context, patience time.Duration) (Message, error) {
	data, place, err := r.next(ctx, patience)
	if err != nil {
		return Message{}, err
	}
	return decode(data, place.Sequence.Stream, place.Timestamp)
}

func (r *Reader) next(ctx context.Context, patience time.Duration) ([]byte, *jetstream.MsgMetadata, error) {
	r.timer.Reset(patience)
	for {
		select {
		case <-ctx.Done():
			return nil, nil, ctx.Err()
		case <-r.timer.C:
			return nil, nil, ErrIdle
		case m := <-r.arrived:
			place, err := m.Metadata()
			switch {
			case err != nil:
				return nil, nil, err
			case place.Sequence.Consumer <= r.delivered:
				continue // a repeat
			case place.Sequence.Consumer > r.delivered+1:
				return nil, nil, errLost
			}
			r.delivered++
			return m.Data(), place, nil
		}
	}
}

// Close ends the Reader. The server drops its consumer a little later.
func (r *Reader) Close() {
	close(r.closed)
	r.consuming.Stop()
}
