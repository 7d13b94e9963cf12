package samples

import (
	"slices"

	"bucketlab/core"
)

// A builder collects a problem's variables and dense functions.
type builder struct{ core.Problem }

func (b *builder) add(v core.Variable) int {
	b.Variables = append(b.Variables, v)
	return len(b.Variables) - 1
}

func (b *builder) variable(name string, values ...string) int {
	return b.add(core.Variable{Name: name, Size: len(values), Values: slices.Clone(values)})
}

func (b *builder) binary(name string) int { return b.add(core.Variable{Name: name, Size: 2}) }

// function takes the costs with the scope's last variable changing fastest.
func (b *builder) function(name string, scope []int, costs ...core.Cost) {
	b.Functions = append(b.Functions, core.Function{
		Name: name, Scope: scope, Costs: &core.Dense{Sizes: b.Sizes(scope), Cells: slices.Clone(costs)},
	})
	var worst core.Cost
	for _, c := range costs {
		if c != core.Forbidden {
			worst = max(worst, c)
		}
	}
	b.Top += worst
}

// problem sets the top just above the worst total that is allowed.
func (b *builder) problem() *core.Problem {
	b.Top++
	return &b.Problem
}
