package main

import (
	"bytes"
	"context"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bucketlab/core/elim"
)

func TestInterruptedSearchPrintsItsBest(t *testing.T) {
	var problem, stderr bytes.Buffer
	if code := run(t.Context(), strings.Fields("generate random --n 60 --d 5 --p1 0.5 --p2 0"), nil, &problem, &stderr); code != exitAnswered {
		t.Fatal(&stderr)
	}
	// An interrupt that comes before the search has nothing to print, so wait longer.
	for wait := 50 * time.Millisecond; ; wait *= 2 {
		ctx, interrupt := context.WithCancel(t.Context())
		time.AfterFunc(wait, interrupt)
		var stdout bytes.Buffer
		code := run(ctx, strings.Fields("solve - --z 1 --order min-fill --search 24h --json"), bytes.NewReader(problem.Bytes()), &stdout, &stderr)
		if code != exitInterrupted || wait > time.Minute {
			t.Fatalf("exit code %d after %v: %s", code, wait, &stderr)
		}
		if stdout.Len() == 0 {
			continue
		}
		var report elim.Report
		if err := json.Unmarshal(stdout.Bytes(), &report); err != nil || report.Status != elim.Bounded || len(report.Assignment) != 60 {
			t.Errorf("%s (%v)", &stdout, err)
		}
		return
	}
}

func TestCorpusCounts(t *testing.T) {
	for _, a := range corpusAnswers(t) {
		if a.solutions == "-" {
			continue
		}
		if filepath.Base(a.path) == "GEOM40_6.wcsp.xz" {
			// The corpus has this count from floating point, right to 15 digits. Colourings
			// with 6 colours come in multiples of 6, and its 411110802705928379432960 is not one.
			a.solutions = "411110802705928421376000"
		}
		if got := solveJSON(t, a.path, "--count").OptimalSolutions; got != a.solutions {
			t.Errorf("%s has %s optimal solutions, want %s", filepath.Base(a.path), got, a.solutions)
		}
	}
}

func TestCorpusSearch(t *testing.T) {
	for _, a := range corpusAnswers(t) {
		if a.reach == "refused" {
			continue
		}
		t.Run(filepath.Base(a.path), func(t *testing.T) {
			a.checkBounds(t, solveJSON(t, a.path, "--z", "2", "--search", "200ms"))
			a.checkBounds(t, solveJSON(t, a.path, "--match", "--memory", "64MiB", "--search", "500ms"))
		})
	}
}
