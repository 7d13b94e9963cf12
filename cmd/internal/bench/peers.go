//go:build linux

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// runDAOOPT times DAOOPT's plain mini-bucket elimination. DAOOPT counts whole
// seconds, so the time is that between the two lines it prints around the phase.
func (b *bench) runDAOOPT(problem, order string, z int) (measure, error) {
	if b.daoopt == "" {
		return measure{}, nil
	}
	uai := filepath.Join(b.dir, "problem.uai")
	if out, err := exec.Command(b.binary(), "convert", "--force", problem, uai).CombinedOutput(); err != nil {
		return measure{}, fmt.Errorf("converting %s: %w\n%s", problem, err, out)
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	cmd := exec.CommandContext(ctx, b.daoopt, "-f", uai, "-o", order, "-i", strconv.Itoa(z), "--match", "0")
	out, err := cmd.StdoutPipe()
	if err != nil {
		return measure{}, err
	}
	if err := cmd.Start(); err != nil {
		return measure{}, err
	}
	var m measure
	var start time.Time
	for lines := bufio.NewScanner(out); m.seconds == 0 && lines.Scan(); {
		if strings.Contains(lines.Text(), "Computing mini bucket heuristic") {
			start = time.Now()
		} else if strings.Contains(lines.Text(), "Mini bucket finished") && !start.IsZero() {
			m.seconds = time.Since(start).Seconds()
		}
	}
	stop() // its search is not wanted
	if err := cmd.Wait(); m.seconds == 0 {
		return m, errors.Join(fmt.Errorf("DAOOPT built no mini-buckets for %s", problem), err)
	}
	m.peakBytes = peakBytes(cmd.ProcessState)
	return m, nil
}

var toulbar2Optimum = regexp.MustCompile(`(?m)^Optimum: (\S+) .* and (\S+) seconds`)

// runToulbar2 describes how toulbar2's search does on a problem, by its own clock.
func (b *bench) runToulbar2(problem string) (string, error) {
	if _, err := exec.LookPath(b.toulbar2); err != nil {
		return absent, nil
	}
	cmd := exec.Command(b.toulbar2, problem, "-B=1", "-O=-3", fmt.Sprintf("-timer=%.0f", max(b.limit.Seconds(), 1)))
	out, err := cmd.Output()
	if found := toulbar2Optimum.FindSubmatch(out); found != nil {
		return fmt.Sprintf("proves %s in %s s", found[1], found[2]), nil
	}
	if strings.Contains(string(out), "Time limit expired") {
		return fmt.Sprintf("no proof in %s", b.limit), nil
	}
	return "", errors.Join(fmt.Errorf("toulbar2 gave no answer for %s", problem), err)
}
