package loader_test

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"bucketlab/core"
	"bucketlab/loader"
)

// celar returns so many separate copies of the corpus's CELAR6-SUB0, as a file.
func celar(b *testing.B, copies int, target loader.Target) string {
	b.Helper()
	corpus := os.Getenv("BUCKETLAB_CORPUS")
	if corpus == "" {
		b.Skip("BUCKETLAB_CORPUS is not set")
	}
	one, err := loader.Load(filepath.Join(corpus, "CELAR6-SUB0.wcsp"), loader.Options{})
	if err != nil {
		b.Fatal(err)
	}
	all := &core.Problem{Top: one.Top}
	for range copies {
		for _, f := range one.Functions {
			shifted := core.Function{Costs: f.Costs}
			for _, x := range f.Scope {
				shifted.Scope = append(shifted.Scope, x+len(all.Variables))
			}
			all.Functions = append(all.Functions, shifted)
		}
		all.Variables = append(all.Variables, one.Variables...)
	}
	var text strings.Builder
	if err := target.Write(&text, all); err != nil {
		b.Fatal(err)
	}
	return write(b, "celar"+string(target), text.String())
}

func timeLoad(b *testing.B, path string) time.Duration {
	start := time.Now()
	if _, err := loader.Load(path, loader.Options{}); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

// BenchmarkGrowth reports how many times longer ten times the problem takes to
// load. Both are timed in turn, and the best of each counts.
func BenchmarkGrowth(b *testing.B) {
	for _, target := range []loader.Target{loader.WCSP, loader.UAI} {
		for _, copies := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%d-to-%d", target[1:], copies, 10*copies), func(b *testing.B) {
				small, large := celar(b, copies, target), celar(b, 10*copies, target)
				smallTime, largeTime := time.Hour, time.Hour
				for b.Loop() {
					smallTime, largeTime = min(smallTime, timeLoad(b, small)), min(largeTime, timeLoad(b, large))
				}
				b.ReportMetric(largeTime.Seconds()/smallTime.Seconds(), "times-longer")
				b.ReportMetric(1000*largeTime.Seconds(), "ms-large")
			})
		}
	}
}

// BenchmarkAgainstToulbar2 times toulbar2 from the line that it prints before
// reading to the one that it prints after.
func BenchmarkAgainstToulbar2(b *testing.B) {
	if _, err := exec.LookPath("toulbar2"); err != nil {
		b.Skip(err)
	}
	path := celar(b, 10, loader.WCSP)
	ours, theirs := time.Hour, time.Hour
	for b.Loop() {
		ours, theirs = min(ours, timeLoad(b, path)), min(theirs, timeToulbar2(b, path))
	}
	b.ReportMetric(theirs.Seconds()/ours.Seconds(), "times-faster")
	b.ReportMetric(1000*ours.Seconds(), "ms-ours")
	b.ReportMetric(1000*theirs.Seconds(), "ms-toulbar2")
}

func timeToulbar2(b *testing.B, path string) time.Duration {
	cmd := exec.CommandContext(b.Context(), "toulbar2", path)
	output, err := cmd.StdoutPipe()
	if err != nil || cmd.Start() != nil {
		b.Fatal("toulbar2 did not start")
	}
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	var start time.Time
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "loading") {
			start = time.Now()
		} else if strings.HasPrefix(lines.Text(), "Read ") && !start.IsZero() {
			return time.Since(start)
		}
	}
	b.Fatal("toulbar2 did not say when it had read the file")
	return 0
}
