package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/charmbracelet/x/ansi"
	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/batch"
	"bucketlab/core/dpop"
	"bucketlab/core/elim"
	"bucketlab/core/sweep"
	"bucketlab/samples"
	"bucketlab/tui/human"
)

// measure runs what the journal lacks. It may return part of a batch with its error.
func (o *batchOptions) measure(cmd *cobra.Command, instances []batch.Row, specs []string) (b *batch.Batch, log *journal, err error) {
	backend, err := o.backend.open()
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = errors.Join(err, backend.Close()) }()
	log, err = openJournal(o.output, commandLine(cmd, specs))
	if err != nil {
		return nil, nil, err
	}
	if log.resumed > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "bucketlab: going on after %s\n", human.Plural(log.resumed, "row"))
	}
	b = &batch.Batch{Format: batch.Format, Match: o.match, Tightening: o.tightening.record()}
	if o.task != elim.Optimize {
		b.Task = o.task
	}
	var done atomic.Int64
	defer showProgress(cmd, func() string {
		i := done.Load()
		return fmt.Sprintf("%d of %d: %s", i+1, len(instances), human.Text(instances[i].Problem))
	})()
	inner := underProgress(cmd)
	for i, instance := range instances {
		done.Store(int64(i))
		err = o.measureOne(inner, instance, backend, log)
		b.Rows = append(b.Rows, log.rows[instance.Problem]...)
		if cmd.Context().Err() == nil && (errors.Is(err, core.ErrInvalid) || errors.Is(err, core.ErrLimit)) {
			// The journal leaves it out, so that a file which is mended meanwhile is tried again.
			instance.Outcome, instance.Detail, err = batch.Failed, err.Error(), nil
			b.Rows = append(b.Rows, instance)
			warn(inner, "passing over "+naming(instance.Problem, instance.Detail))
		}
		if err != nil {
			break
		}
	}
	log.sign(b, computerOf(backend)) // last, since a GPU is opened only when needed
	return b, log, err
}

// machine describes this one, which does not change from row to row.
var machine = sync.OnceValue(sweep.Machine)

func computerOf(backend core.Backend) computer {
	return computer{backend.Name(), backend.Device(), machine()}
}

// naming starts a reason with the problem's name, unless it has that already.
func naming(problem, reason string) string {
	if strings.HasPrefix(reason, problem) {
		return reason
	}
	return problem + ": " + reason
}

// measureOne adds an instance's missing rows to the journal.
func (o *batchOptions) measureOne(cmd *cobra.Command, instance batch.Row, backend core.Backend, log *journal) error {
	has := func(level string) bool {
		return slices.ContainsFunc(log.rows[instance.Problem], func(r batch.Row) bool { return r.Level == level })
	}
	if has(o.levels.last()) {
		return nil
	}
	in, err := o.openInstance(cmd, instance)
	if err != nil {
		return err
	}
	instance.Describe(in.loaded)
	settings := sweep.Options{
		Match: o.match, Query: in.query, Tightening: o.tightening.record(), Repeat: int(o.repeat), ReferenceLimit: o.referenceLimit,
	}
	if o.dpop {
		settings.DPOP = new(dpop.Options)
	}
	levels, err := o.levels.list(cmd.Context(), in, o.budget(), settings)
	if err != nil {
		return err
	}
	for _, level := range levels {
		if has(level.name) {
			continue
		}
		row := instance
		row.Level, row.Z = level.name, level.z
		if err := row.Measure(cmd.Context(), in.problem, in.ordering, elim.Resources{Backend: backend, Memory: o.budget()}, settings, o.timeLimit); err != nil {
			return fmt.Errorf("%s at z = %d: %w", row.Problem, row.Z, err)
		}
		if row.Run != nil {
			in.addTimes(&row.Run.Seconds)
		}
		if err := log.add(row, computerOf(backend)); err != nil {
			return err
		}
	}
	return nil
}

func (o *batchOptions) openInstance(cmd *cobra.Command, instance batch.Row) (*input, error) {
	o.warnings = nil
	if instance.Family == "" {
		return o.open(cmd, instance.Problem)
	}
	p, err := samples.Generate(networkOf(instance))
	if err != nil {
		return nil, err
	}
	in, err := o.prepare(cmd.Context(), p)
	if err != nil {
		return nil, err
	}
	return in, o.orderInput(cmd, in)
}

// underProgress returns a stand-in for cmd that shows no progress of its own, and
// whose warnings first clear the batch's line of progress.
func underProgress(cmd *cobra.Command) *cobra.Command {
	inner := &cobra.Command{Use: cmd.Use}
	inner.Flags().AddFlagSet(cmd.Flags())
	inner.SetContext(cmd.Context())
	inner.SetIn(cmd.InOrStdin())
	inner.SetErr(cmd.ErrOrStderr())
	if terminalWidth(cmd.ErrOrStderr()) > 0 {
		inner.SetErr(lineClearer{cmd.ErrOrStderr()})
	}
	return inner
}

type lineClearer struct{ w io.Writer }

func (c lineClearer) Write(p []byte) (int, error) {
	_, err := fmt.Fprintf(c.w, "\r%s%s", ansi.EraseLineRight, p)
	return len(p), err
}
