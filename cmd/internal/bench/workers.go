//go:build linux

package main

import (
	"fmt"
	"math"
	"path/filepath"
)

// shared are long runs: two that are nearly all slices, one that skips most of its slices,
// and one that spends half its time on the order, which workers do not share.
var shared = []struct{ name, command, file, memory string }{
	{"CSP_13", "infer", "probability/CSP_13.uai.xz", "512KiB"},
	{"Grids_18", "infer", "probability/Grids_18.uai.xz", "100KiB"},
	{"CELAR6-SUB0", "solve", "CELAR6-SUB0.wcsp", "512MiB"},
	{"linkage_15", "infer", "probability/linkage_15.uai.xz", "128MiB"},
}

// compareWorkers times whole processes that condition with no worker, one and two, each of one thread.
func (b *bench) compareWorkers() error {
	few := *b
	few.repeat = min(b.repeat, 3) // the runs are long
	printHeader("problem", "command", "memory", "slices", "no worker", "one worker", "two workers", "one to two")
	for _, p := range shared {
		if !b.rows.MatchString(p.name) {
			continue
		}
		var runs [3]answer
		for workers := range runs {
			var err error
			runs[workers], err = few.answer(wholeProcess, p.command, filepath.Join(b.corpus, p.file),
				"--condition", "--memory", p.memory, "--threads", "1", "--workers", fmt.Sprint(workers))
			if err != nil {
				return err
			}
			if apart := distance(runs[0], runs[workers]); apart > 1e-8 || math.IsNaN(apart) {
				return fmt.Errorf("%s: %d workers change the answer by %g", p.name, workers, apart)
			}
		}
		printRow(p.name, p.command, p.memory, fmt.Sprint(runs[2].Slices), duration(runs[0].process), duration(runs[1].process), duration(runs[2].process),
			ratio(runs[1].process/runs[2].process))
	}
	return nil
}
