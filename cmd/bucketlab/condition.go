package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/cutset"
	"bucketlab/core/dpop/cluster"
	"bucketlab/core/elim"
	"bucketlab/tui/human"
)

func (o *options) addConditionFlag(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.condition, "condition", false, "be exact within --memory, in more time, by conditioning on a cutset")
}

// cutsetOptions returns what the flags ask of conditioning.
func (o *options) cutsetOptions(cmd *cobra.Command, in *input) (cutset.Options, error) {
	if o.z.given && o.z.z < in.ordering.Width || o.tightening.Cells > 0 {
		return cutset.Options{}, usageError("--condition is exact, so it takes no --cells, and no --z below the induced width of %d", in.ordering.Width)
	}
	settings := cutset.Options{Query: in.query, Memory: o.budget()}
	if !orderGiven(cmd) {
		settings.Reorder = o.orderOptionsFor(cmd, in).Reorder
	}
	return settings, nil
}

// A slicedRun is a run of --condition that has finished, or was interrupted.
type slicedRun struct {
	plan    *cutset.Plan
	tally   *cutset.Tally
	elapsed time.Duration        // choosing the cutset and starting workers included
	team    *cluster.SliceResult // nil without workers
}

// runConditioned chooses a cutset, and computes all its slices. If it is interrupted
// among them, it returns the run so far as well as the error.
func (o *options) runConditioned(cmd *cobra.Command, in *input, backend core.Backend) (*slicedRun, error) {
	settings, err := o.cutsetOptions(cmd, in)
	if err != nil {
		return nil, err
	}
	if o.wantsTeam() {
		return o.runOnWorkers(cmd, in, settings)
	}
	start := time.Now()
	plan, err := chooseCutset(cmd, in, settings)
	if err != nil {
		return nil, err
	}
	tally, err := o.runSlices(cmd, plan, backend)
	if tally == nil || err != nil && cmd.Context().Err() == nil {
		return nil, err
	}
	return &slicedRun{plan: plan, tally: tally, elapsed: time.Since(start)}, err
}

func chooseCutset(cmd *cobra.Command, in *input, settings cutset.Options) (*cutset.Plan, error) {
	defer showProgress(cmd, func() string { return "choosing a cutset" })()
	return cutset.NewPlan(cmd.Context(), in.problem, in.ordering, settings)
}

// unreached counts the slices that an interruption left undone. It is 0 for a nil run.
func (r *slicedRun) unreached() int64 {
	if r == nil {
		return 0
	}
	return r.plan.Slices - r.tally.Computed - r.tally.Skipped
}

// result is the answer to solve. The backend is named unless workers used their own.
func (r *slicedRun) result(backend core.Backend) *elim.Result {
	result := r.plan.Result(r.tally, backend, r.elapsed)
	if r.team != nil {
		result.Backend, result.Device = r.team.Backend, r.team.Device
	}
	if r.unreached() > 0 {
		result.Bound = 0 // all that is known of those slices
	}
	return result
}

// inference is result for infer, of a run that has finished.
func (r *slicedRun) inference(backend core.Backend) *elim.Inference {
	answer := r.plan.Inference(r.tally, backend, r.elapsed)
	if r.team != nil {
		answer.Backend, answer.Device = r.team.Backend, r.team.Device
	}
	return answer
}

// runSlices computes the slices of a plan in this process.
func (o *options) runSlices(cmd *cobra.Command, plan *cutset.Plan, backend core.Backend) (*cutset.Tally, error) {
	runner, err := cutset.NewRunner(plan, elim.Resources{Backend: backend, Memory: o.budget()})
	if err != nil {
		return nil, err
	}
	defer runner.Close()
	defer showSlices(cmd, plan, runner.Passed)()
	return runner.Run(cmd.Context(), 0, plan.Slices)
}

// showSlices shows how many slices have been passed, and the time left, until stop is called.
func showSlices(cmd *cobra.Command, plan *cutset.Plan, passed func() float64) (stop func()) {
	start := time.Now()
	return showProgress(cmd, func() string { return sliceProgress(passed(), plan.Slices, time.Since(start)) })
}

// sliceProgress takes the slices to come to be as quick as those so far.
func sliceProgress(passed float64, slices int64, elapsed time.Duration) string {
	line := fmt.Sprintf("slice %s of %s", human.Digits(min(int64(passed)+1, slices)), human.Digits(slices))
	if passed == 0 {
		return line
	}
	const day = 24 * time.Hour
	left := elapsed.Seconds() * max(float64(slices)-passed, 0) / passed
	if left > 2*day.Seconds() {
		return fmt.Sprintf("%s, about %s left", line, human.Plural(int64(min(left/day.Seconds(), 1e18)), "day"))
	}
	return fmt.Sprintf("%s, about %s left", line, time.Duration(left+1)*time.Second)
}

// A slicing is what --condition adds to JSON.
type slicing struct {
	Cutset      []int                 `json:"cutset,omitzero"`
	Slices      int64                 `json:"slices,omitzero"`
	Interrupted bool                  `json:"interrupted,omitzero"`
	Workers     []cluster.SliceWorker `json:"workers,omitzero"`
}

func slicingOf(plan *cutset.Plan) slicing {
	return slicing{Cutset: append([]int{}, plan.Cutset...), Slices: plan.Slices}
}

// slicing is empty for a nil run.
func (r *slicedRun) slicing() slicing {
	if r == nil {
		return slicing{}
	}
	s := slicingOf(r.plan)
	s.Interrupted = r.unreached() > 0
	if r.team != nil {
		s.Workers = r.team.Workers
	}
	return s
}

// write writes nothing for a nil run.
func (r *slicedRun) write(w io.Writer) {
	if r == nil {
		return
	}
	writeCutset(w, r.plan)
	writeField(w, "slices", "%s of width %d: %s computed, %s ruled out",
		human.Digits(r.plan.Slices), r.plan.Slice.Ordering.Width, human.Digits(r.tally.Computed), human.Digits(r.tally.Skipped))
	for _, worker := range r.slicing().Workers {
		writeField(w, "", "%s: %s", worker.Name, human.Plural(worker.Slices, "slice"))
	}
	if r.unreached() > 0 {
		writeField(w, "interrupted", "with %s to go, so this is only the best so far", human.Plural(r.unreached(), "slice"))
	}
}

func writeCutset(w io.Writer, plan *cutset.Plan) {
	names := make([]string, len(plan.Cutset))
	for i, x := range plan.Cutset {
		names[i] = plan.Problem.Variables[x].Name
	}
	if len(names) == 0 {
		names = []string{"none is needed"}
	}
	writeWords(w, "cutset", names)
}

// waysToExact lists what could bring exact tables of so many bytes within the budget.
func (in *input) waysToExact(exactBytes float64) []string {
	ways := []string{"--condition is exact in less memory and more time; 'bucketlab info --condition' prices it"}
	if advice := in.orderAdvice(exactBytes); advice != "" {
		ways = append(ways, advice)
	}
	return ways
}

// adviseOn adds the ways to an exact answer to a refusal for memory, and leaves other errors alone.
func (in *input) adviseOn(err error) error {
	refusal, ok := errors.AsType[*elim.BudgetError](err)
	if !ok {
		return err
	}
	return fmt.Errorf("%w\n%s", err, strings.Join(in.waysToExact(refusal.Need), "\n"))
}
