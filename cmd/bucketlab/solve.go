package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"bucketlab/core/elim"
)

func newSolveCommand() *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Solve a problem, or bound its optimum",
		Long: `Solve a problem by bucket elimination. Where z is below the induced width, buckets are
split, and the answer is a bound with the best assignment that the tables suggest.`,
		Example: `  bucketlab solve sample:paper
  bucketlab solve problem.wcsp --z 10 --match --json`,
		Args: oneProblem,
		RunE: func(cmd *cobra.Command, args []string) error { return solve(cmd, &o, args[0]) },
	}
	o.addSharedFlags(cmd)
	o.addZFlag(cmd)
	o.addJSONFlag(cmd)
	return cmd
}

func solve(cmd *cobra.Command, o *options, spec string) (err error) {
	backend, err := o.backend.open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, backend.Close()) }()
	in, err := o.open(cmd, spec)
	if err != nil {
		return err
	}
	run, err := elim.NewRun(o.plan(in), elim.Resources{Backend: backend, Memory: o.budget()})
	if err != nil {
		return err
	}
	defer run.Close()
	result, err := finish(cmd, run)
	if err != nil {
		return err
	}
	if o.json {
		return printJSON(cmd, in.report(result))
	}
	return printText(cmd, func(w io.Writer) {
		writeProblem(w, in)
		writeRun(w, result)
		writeAnswer(w, result)
		writeAdvice(w, result)
	})
}

// finish completes a run, showing its progress.
func finish(cmd *cobra.Command, run *elim.Run) (*elim.Result, error) {
	defer showProgress(cmd, func() string {
		return fmt.Sprintf("eliminating at z = %d: %.0f%%", run.Plan().Z, 100*run.Progress())
	})()
	return run.Finish(cmd.Context())
}
