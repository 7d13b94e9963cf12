package main

import (
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"bucketlab/core/cutset"
	"bucketlab/core/dpop/cluster"
)

// addSliceWorkerFlags lets a command that has --condition share its slices out.
func (o *options) addSliceWorkerFlags(cmd *cobra.Command) {
	o.addTeamFlags(cmd)
	cmd.Flags().Lookup("workers").Usage = "with --condition, worker processes to share the slices (default none, or with --nats all that answer)"
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if err := o.checkTeamFlags(cmd); err != nil || !o.wantsTeam() {
			return err
		}
		if !o.condition {
			return usageError("--workers and --nats share out the slices of --condition, so they need it")
		}
		o.file.remember(cmd, args[0])
		return nil
	}
}

// runOnWorkers chooses a cutset for the memory that some workers have, and has them compute the slices.
func (o *options) runOnWorkers(cmd *cobra.Command, in *input, settings cutset.Options) (_ *slicedRun, err error) {
	start := time.Now()
	team, release, err := o.recruit(cmd)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, release()) }()
	workers := team.Workers()
	// More slices are more work, so ask only for enough to even out the workers: one needs no cutset.
	settings.Ranges, settings.Memory = int64(2*len(workers)-1), sliceBudget(workers)
	if cmd.Flags().Changed("memory") {
		settings.Memory = min(o.budget(), workers[0].Memory)
	}
	plan, err := chooseCutset(cmd, in, settings)
	if err != nil {
		return nil, err
	}
	var passed atomic.Pointer[float64]
	passed.Store(new(0.0))
	defer showSlices(cmd, plan, func() float64 { return *passed.Load() })()
	options := cluster.SliceOptions{
		Workers:  int(o.workers),
		Source:   func() ([]byte, error) { return o.sourceOf(in) },
		Progress: func(now float64) { passed.Store(&now) },
		Warn: func(message string) {
			eraseProgress(cmd)
			warn(cmd, message)
		},
	}
	if o.nats.url != "" { // no other local worker will ever come
		options.Wait = o.wait
	}
	result, err := team.RunSlices(cmd.Context(), plan, options)
	if result == nil {
		return nil, err
	}
	return &slicedRun{plan: plan, tally: result.Tally, elapsed: time.Since(start), team: result}, err
}

// eraseProgress clears the line of progress for a message. It is drawn again below that.
func eraseProgress(cmd *cobra.Command) {
	if terminalWidth(cmd.ErrOrStderr()) > 0 && os.Getenv("TERM") != "dumb" {
		fmt.Fprint(cmd.ErrOrStderr(), "\r", ansi.EraseLineRight)
	}
}

// sliceBudget returns the memory that the workers all have free, not counting any with
// under a tenth of the first's: slices made to fit those would slow the others too much.
func sliceBudget(roomiestFirst []cluster.Worker) (budget int64) {
	for _, w := range roomiestFirst {
		if w.Memory >= roomiestFirst[0].Memory/10 {
			budget = w.Memory
		}
	}
	return budget
}

// searchThreads returns the most cores to search for an order on, or 0 for all. Local
// workers wait for that order, so it may use the threads of them all.
func (o *options) searchThreads() int {
	if o.nats.url != "" {
		return int(o.backend.threads)
	}
	return int(o.backend.threads) * max(int(o.workers), 1)
}
