package main

import (
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// On a small graph no peer is stopped, so this compares the rows of every query with both.
func TestEverySection(t *testing.T) {
	var out strings.Builder
	chart := filepath.Join(t.TempDir(), "chart.svg")
	if err := run(t.Context(), []string{"-scale", "0.002", "-repeat", "0", "-limit", "1m", "-chart", chart}, &out); err != nil {
		t.Fatal(err)
	}
	if got := strings.Count(out.String(), "\n## "); got != 21 {
		t.Errorf("got %d tables, want 21:\n%s", got, &out)
	}
	text, err := os.ReadFile(chart)
	if err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Dots []struct{} `xml:"circle"`
	}
	if err := xml.Unmarshal(text, &svg); err != nil || len(svg.Dots) < 100 {
		t.Errorf("the chart has %d dots: %v", len(svg.Dots), err)
	}
}

func TestStoppedPeerIsABound(t *testing.T) {
	var out strings.Builder
	err := run(t.Context(), []string{"-scale", "0.01", "-sections", "peers", "-only", "^clique4$", "-repeat", "0", "-limit", "1ms", "-chart", ""}, &out)
	if err != nil || !strings.Contains(out.String(), "| > 1.00 ms | > 1.00 ms |") {
		t.Errorf("got error %v and:\n%s", err, &out)
	}
}

func TestProfileOfEverydaySchema(t *testing.T) {
	var out strings.Builder
	args := strings.Fields("-scale 0.002 -sections profile -schema emails -only member -repeat 0")
	err := run(t.Context(), args, &out)
	if err != nil || !strings.Contains(out.String(), "| member_in_text |") {
		t.Errorf("got error %v and:\n%s", err, &out)
	}
}

func TestGrowth(t *testing.T) {
	var out strings.Builder
	err := run(t.Context(), strings.Fields("-scale 0.001 -sections growth -only ^triangle$ -repeat 0"), &out)
	if err != nil || !strings.Contains(out.String(), "| triangle |") || !strings.Contains(out.String(), "| heap |") {
		t.Errorf("got error %v and:\n%s", err, &out)
	}
}

func TestBadFlags(t *testing.T) {
	for args, want := range map[string]string{
		"-sections nosuch": "nosuch", "-peers nosuch": "nosuch", "-scale 0": "-scale", "-only (": "-only", "-views": "profile", "extra": "extra",
		"-schema nosuch": "nosuch", "-schema ids": "profile", "-sections profile -schema ids -views": "-views",
	} {
		if err := run(t.Context(), strings.Fields(args), io.Discard); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one with %q", args, err, want)
		}
	}
}
