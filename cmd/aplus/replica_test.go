package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver/replica"
)

// The commands meet real servers in conformance/replicas. These tests end before any connection is made.

func TestStreamURLs(t *testing.T) {
	for text, want := range map[string][]string{
		"nats://example.test:4000/shop":        {"nats://example.test:4000"},
		"nats://ann:p%40ss@example.test/shop/": {"nats://example.test:4222"},
		"tls://a/b@c@a.test:1,[::1]/shop":      {"tls://a.test:1", "tls://[::1]:4222"},
	} {
		if u, err := parseStreamURL(text); err != nil || u.name != "shop" || !slices.Equal(u.servers, want) {
			t.Errorf("%s gives %+v, %v", text, u, err)
		}
	}
}

func TestMistakesInTheCommandsShowNoPassword(t *testing.T) {
	const good = `nats://ann:s3cr"t@example.test:4222/shop`
	for words, args := range map[string][]string{
		"must be nats://HOST:PORT/NAME": {"follow", "db", "ann:s3cret@example.test/shop"},
		"it has no name":                {"follow", "db", "nats://ann:s3cr/t@example.test"},
		"host or port is malformed":     {"follow", "db", "nats://ann:s3cret/shop"},
		"written as %25":                {"replicate", "db", "nats://ann:s3cr%t@example.test/shop"},
		"the database comes first":      {"promote", good, "db"},
		"too few arguments":             {"promote", good},
		"too many arguments":            {"restore", "db", "now", good},
		"invalid argument":              {"restore", "db", "--position", good},
		"not both":                      {"restore", "db", good, "--at", "now", "--position", "1"},
		"a time and a zone":             {"restore", "db", good, "--at", "2026-05-04 09:30:00"},
		"go together":                   {"follow", "db", good, "--tls-key", "key"},
		"***@":                          {"folow", "db", good},
	} {
		var out strings.Builder
		status := (&console{in: strings.NewReader(""), out: &out, err: &out}).run(args)
		if status != misused || !strings.Contains(out.String(), words) || strings.Contains(out.String(), "s3cr") {
			t.Errorf("%v gives %d and %q, want %q", args, status, &out, words)
		}
	}
}

func TestTimesToRestoreTo(t *testing.T) {
	want := replica.AtTime(time.Date(2026, 5, 4, 9, 30, 0, 0, time.UTC))
	for _, text := range []string{
		"2026-05-04T09:30:00Z", "2026-05-04 09:30:00.000z", " 2026-05-04  09:30 UTC", "2026-05-04 11:30 +02:00",
		"2026-05-04T04:30:00-0500", "2026-05-04 10:30:00+01",
	} {
		if got, err := parsePoint(text); err != nil || got != want {
			t.Errorf("%q gives %+v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "2026-05-04", "04/05/2026 09:30Z", "2026-02-30T09:30:00Z", "2026-05-04 09:30 CET"} {
		if got, err := parsePoint(text); err == nil {
			t.Errorf("%q gives %+v", text, got)
		}
	}
}
