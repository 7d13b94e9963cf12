package bucketlab

import (
	"context"

	"bucketlab/core"
	"bucketlab/core/elim"
)

// Beliefs are what [Infer] found out.
type Beliefs struct {
	// InferenceReport has the fields of "bucketlab infer --json". If its status is
	// [elim.Bounded], the posteriors are only estimates.
	elim.InferenceReport
	// Posteriors are the report's marginals by name, as in Posteriors["rain"]["yes"].
	// There are none if the evidence is impossible.
	Posteriors map[string]map[string]float64
	// Warnings tell of whatever in the file was ignored, rounded or guessed.
	Warnings []string
}

// Infer does what "bucketlab infer PROBLEM" does with an --observe for each fact,
// such as "rain=yes", "rain!=no" or "rain=0.8:0.2". The problem and the errors are
// as for [Solve]. Impossible evidence is no error.
func Infer(ctx context.Context, problem string, facts ...string) (*Beliefs, error) {
	s, err := open(ctx, problem, facts, core.WeightBytes)
	if err != nil {
		return nil, err
	}
	if warning := s.loaded.SumWarning(); warning != "" {
		s.warnings = append(s.warnings, warning)
	}
	options := elim.Options{Query: &elim.Query{Task: elim.MAR}, Free: true}
	answer, err := elim.Infer(ctx, elim.AutoCells(s.problem, s.ordering, options, s.resources.Memory), s.resources)
	if err != nil {
		return nil, err
	}
	beliefs := &Beliefs{InferenceReport: answer.Report(), Posteriors: map[string]map[string]float64{}, Warnings: s.warnings}
	beliefs.Seconds.Load, beliefs.Seconds.Order = s.load.Seconds(), s.order.Seconds()
	for x, marginal := range answer.Marginals {
		v := &s.problem.Variables[x]
		beliefs.Posteriors[v.Name] = map[string]float64{}
		for value, probability := range marginal {
			beliefs.Posteriors[v.Name][v.Value(value)] = probability
		}
	}
	return beliefs, nil
}
