package main

import (
	"fmt"
	"io"
	"net"
	"net/url"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"
)

// streamURL is nats://[USER:PASSWORD@]HOST:PORT[,HOST:PORT...]/NAME, taken apart.
type streamURL struct {
	servers []string // without credentials
	name    string
	login   []nats.Option
}

// parseStreamURL puts no part of the text in an error, since any part of a mistyped URL may be a password.
func parseStreamURL(text string) (u streamURL, err error) {
	const form = "the URL must be nats://HOST:PORT/NAME"
	scheme, rest, _ := strings.Cut(text, "://")
	if scheme != "nats" && scheme != "tls" {
		return u, misusef("%s, or start with tls://", form)
	}
	if at := strings.LastIndexByte(rest, '@'); at >= 0 {
		u.login, err = parseLogin(rest[:at])
		rest = rest[at+1:]
	}
	if err != nil {
		return u, err
	}
	hosts, name, _ := strings.Cut(rest, "/")
	u.name = strings.TrimSuffix(name, "/")
	if u.name == "" {
		return u, misusef("%s, but it has no name", form)
	}
	for host := range strings.SplitSeq(hosts, ",") {
		parsed, err := url.Parse("//" + host)
		if err != nil || parsed.Hostname() == "" || parsed.Host != host {
			return u, misusef("%s, but its host or port is malformed", form)
		}
		if parsed.Port() == "" {
			host = net.JoinHostPort(parsed.Hostname(), strconv.Itoa(nats.DefaultPort))
		}
		u.servers = append(u.servers, scheme+"://"+host)
	}
	return u, nil
}

// parseLogin reads USER:PASSWORD or TOKEN.
func parseLogin(text string) ([]nats.Option, error) {
	first, second, paired := strings.Cut(text, ":")
	user, badUser := url.PathUnescape(first)
	password, badPassword := url.PathUnescape(second)
	switch {
	case badUser != nil || badPassword != nil:
		return nil, misusef("a %% in the URL's credentials must be written as %%25")
	case paired:
		return []nats.Option{nats.UserInfo(user, password)}, nil
	}
	return []nats.Option{nats.Token(user)}, nil
}

// natsFlags are the files that a connection may need.
type natsFlags struct{ credentials, authority, certificate, key string }

func (f *natsFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.credentials, "creds", "", "log in to NATS with this credentials `FILE`")
	flags.StringVar(&f.authority, "tls-ca", "", "trust the certificate authority in this `FILE`")
	flags.StringVar(&f.certificate, "tls-cert", "", "show the client certificate in this `FILE`")
	flags.StringVar(&f.key, "tls-key", "", "the `FILE` with that certificate's key")
}

// connect returns a connection that reconnects without end.
func (f *natsFlags) connect(u streamURL) (*nats.Conn, error) {
	// Without a handler of its own, the client prints each error in the background. The progress shows what matters.
	quiet := nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})
	options := append([]nats.Option{nats.Name("aplus"), nats.MaxReconnects(-1), quiet}, u.login...)
	if f.credentials != "" {
		options = append(options, nats.UserCredentials(f.credentials))
	}
	if f.authority != "" {
		options = append(options, nats.RootCAs(f.authority))
	}
	if (f.certificate == "") != (f.key == "") {
		return nil, misusef("--tls-cert and --tls-key go together")
	}
	if f.certificate != "" {
		options = append(options, nats.ClientCert(f.certificate, f.key))
	}
	servers := strings.Join(u.servers, ",")
	conn, err := nats.Connect(servers, options...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", servers, err)
	}
	return conn, nil
}

// hideCredentials returns a writer that leaves out the credentials of each URL among some arguments. An error may quote
// an argument that stands in the wrong place.
func hideCredentials(out io.Writer, args []string) io.Writer {
	var pairs []string
	for _, arg := range args {
		_, rest, isURL := strings.Cut(arg, "://")
		at := strings.LastIndexByte(rest, '@')
		if !isURL || at < 0 {
			continue
		}
		quoted := strconv.Quote(rest[:at+1])
		pairs = append(pairs, rest[:at+1], "***@", quoted[1:len(quoted)-1], "***@")
	}
	if len(pairs) == 0 {
		return out
	}
	return replacingWriter{out, strings.NewReplacer(pairs...)}
}

type replacingWriter struct {
	out      io.Writer
	replacer *strings.Replacer
}

func (w replacingWriter) Write(data []byte) (int, error) {
	_, err := io.WriteString(w.out, w.replacer.Replace(string(data)))
	return len(data), err
}
