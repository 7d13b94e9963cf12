package main

import (
	"errors"
	"io"
	"math/big"
	"time"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/core/search"
)

type solveOptions struct {
	options
	count  bool
	best   countFlag
	search time.Duration
	hasty  bool // the input's order is one to start a search with, and no more
}

func newSolveCommand() *cobra.Command {
	var o solveOptions
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Solve a problem, or bound its optimum",
		Long: `Solve a problem by bucket elimination. Where z is below the induced width, buckets are
split, and the answer is a bound with the best assignment that the tables suggest.
--search then works to close the gap; Ctrl-C stops it and prints the best answer so far.`,
		Example: `  bucketlab solve sample:paper --count --best 3
  bucketlab solve problem.wcsp --z 10 --match --json
  bucketlab solve problem.wcsp --match --search 20s
  bucketlab solve problem.wcsp --condition --memory 500MB`,
	}
	o.takeProblem(cmd, o.solve)
	o.addZFlag(cmd)
	cmd.Flags().BoolVar(&o.count, "count", false, "count the optimal solutions, which needs an exact run")
	cmd.Flags().Var(&o.best, "best", "list the `M` best assignments in order, which needs an exact run")
	o.addConditionFlag(cmd)
	o.addSliceWorkerFlags(cmd)
	addDuration(cmd, &o.search, "search", "search for the optimum for up to DURATION, such as 20s")
	return cmd
}

// A solution is all that solve found out.
type solution struct {
	found     search.Result   // that of elimination alone, if there was no search
	solutions *big.Int        // how many are optimal; nil unless they were counted
	best      []elim.Solution // nil without --best
	sliced    *slicedRun      // nil without --condition
	clash     *clashReport    // nil unless it explains an infeasible problem
}

func (o *solveOptions) solve(cmd *cobra.Command, spec string) (err error) {
	if err := o.checkFlags(cmd); err != nil {
		return err
	}
	backend, err := o.backend.open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, backend.Close()) }()
	in, err := o.openUnordered(cmd, spec)
	if err != nil {
		return err
	}
	if err := o.orderToSolve(cmd, in); err != nil {
		return err
	}
	s, err := o.solveWithinBound(cmd, in, backend)
	if s == nil {
		return in.adviseOn(err)
	}
	if err == nil && s.found.Status() == elim.Infeasible {
		s.clash, err = o.findClash(cmd, in, s.found.Plan, backend)
	}
	return errors.Join(err, o.printReport(cmd, o.report(in, s), func(w io.Writer) { o.writeSolution(w, in, s) }))
}

func (o *solveOptions) checkFlags(cmd *cobra.Command) error {
	switch given := cmd.Flags().Changed; {
	case given("search") && o.search == 0:
		return usageError("--search must be a time above 0, such as 20s")
	case given("best") && o.best == 0:
		return usageError("--best must be at least 1")
	case o.condition && o.readsAllTables() != "":
		return usageError("%s needs all the tables at once, so it cannot go with --condition", o.readsAllTables())
	}
	return nil
}

// readsAllTables names a flag that needs all the tables of an exact run, or returns "".
func (o *solveOptions) readsAllTables() string {
	switch {
	case o.count:
		return "--count"
	case o.best > 0:
		return "--best"
	}
	return ""
}

// solveOnce may give a solution as well as an error, as answer does.
func (o *solveOptions) solveOnce(cmd *cobra.Command, in *input, backend core.Backend) (*solution, error) {
	if o.condition {
		sliced, err := o.runConditioned(cmd, in, backend)
		if sliced == nil {
			return nil, err
		}
		return &solution{found: search.Result{Result: *sliced.result(backend)}, sliced: sliced}, err
	}
	if o.climbs() {
		found, err := o.climb(cmd, in, backend)
		if found == nil {
			return nil, err
		}
		return &solution{found: *found}, err
	}
	plan, err := o.choosePlan(in)
	if err != nil {
		return nil, err
	}
	run, err := elim.NewRun(plan, elim.Resources{Backend: backend, Memory: o.budget()})
	if err != nil {
		return nil, err
	}
	defer run.Close()
	return o.answer(cmd, in, run)
}

// choosePlan refuses, before any table is computed, what could not follow the run.
func (o *solveOptions) choosePlan(in *input) (*elim.Plan, error) {
	switch {
	case o.readsAllTables() != "":
		return o.planExact(in, o.readsAllTables())
	case o.search == 0:
		return o.planToAnswer(in), nil
	}
	plan := o.plan(in)
	return plan, search.Check(plan, o.budget())
}

// planExact plans for a flag that needs an exact run.
func (o *solveOptions) planExact(in *input, flag string) (*elim.Plan, error) {
	switch plan := elim.NewPlan(in.problem, in.ordering, o.planOptions(in)); {
	case !plan.Exact() && o.tightening.Cells > 0:
		return nil, usageError("%s needs an exact run, but buckets are split; use --z exact, without --cells", flag)
	case !plan.Exact():
		return nil, usageError("%s needs an exact run, but z = %d is below the induced width of %d; use --z exact", flag, plan.Z, in.ordering.Width)
	case !plan.Fits(o.budget()):
		return nil, core.Errorf(core.ErrLimit, "%s needs an exact run, whose tables would take %s, over the memory budget of %s",
			flag, core.FormatBytes(plan.PeakBytes()), core.FormatBytes(float64(o.budget())))
	default:
		return plan, checkListable(in.problem, int(o.best))
	}
}

// answer finishes a run, and lists, counts or searches if that was asked for. An
// interrupted search gives a solution as well as an error.
func (o *solveOptions) answer(cmd *cobra.Command, in *input, run *elim.Run) (*solution, error) {
	result, err := finish(cmd, run)
	if err != nil {
		return nil, err
	}
	s := &solution{found: search.Result{Result: *result}}
	if o.best > 0 {
		s.best, err = listBest(cmd, in, run, int(o.best))
		if err != nil {
			return nil, err
		}
	}
	if o.count {
		defer showProgress(cmd, func() string { return "counting" })()
		s.solutions, err = search.Count(cmd.Context(), run, o.budget())
		if err != nil {
			return nil, err
		}
	}
	if o.search > 0 && result.Status() == elim.Bounded {
		found, err := o.searchWith(cmd, in.problem, func(options search.Options) (*search.Result, error) {
			return search.Solve(cmd.Context(), run, options)
		})
		if found != nil {
			s.found = *found
		} else if cmd.Context().Err() == nil {
			return nil, err
		}
		return s, err
	}
	return s, nil
}

// finish completes a run, showing its progress.
func finish(cmd *cobra.Command, run *elim.Run) (*elim.Result, error) {
	defer showRun(cmd, run)()
	return run.Finish(cmd.Context())
}
