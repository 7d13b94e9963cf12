package elim

import "bucketlab/core"

// Message returns the message of mini-bucket i, which must be done, after
// fetching it to host memory. The caller must not change it.
func (r *Run) Message(i int) (*core.Table, error) {
	t := r.steps[i].message
	_, err := t.Fetch()
	return t, err
}

// Shift returns what matching added to and took from the sum of mini-bucket i,
// which must be done. The tables are over the bucket's Shared scope, in host
// memory, and in each cell one of them is 0. Both are nil without matching.
func (r *Run) Shift(i int) (debit, credit *core.Table) {
	return r.steps[i].debit, r.steps[i].credit
}

// Timing returns where the time of mini-bucket i went; it must be done. The
// first mini-bucket of a bucket bears the tabulating and matching for all.
func (r *Run) Timing(i int) core.Timing { return r.steps[i].timing }

// Cost returns the cost of a function, or of a message that is done, under an
// assignment indexed by variable. Only the source's own variables are read.
func (r *Run) Cost(s Source, assignment []int) (core.Cost, error) {
	if !s.Message {
		return r.plan.Problem.Cost(s.Index, assignment), nil
	}
	t := r.steps[s.Index].message
	return t.Read(t.Index(assignment))
}

// Sum returns the aggregate of some sources under an assignment; see [Run.Cost].
func (r *Run) Sum(sources []Source, assignment []int) (core.Cost, error) {
	var sum core.Cost
	for _, s := range sources {
		cost, err := r.Cost(s, assignment)
		if err != nil {
			return 0, err
		}
		sum = core.Add(sum, cost, r.plan.Problem.Top)
	}
	return sum, nil
}

// Bound returns the lower bound on the total cost that the constants give after
// the first so many steps, which must be done. After all steps it is the run's bound.
func (r *Run) Bound(steps int) (core.Cost, error) {
	var known []Source
	for _, s := range r.plan.Constants {
		if !s.Message || s.Index < steps {
			known = append(known, s)
		}
	}
	return r.Sum(known, nil)
}
