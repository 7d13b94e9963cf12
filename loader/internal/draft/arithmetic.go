package draft

import (
	"math"

	"bucketlab/core"
	"bucketlab/loader/internal/input"
)

// An Arithmetic is one of toulbar2's functions of two variables, x and y, whose
// values count as their indexes.
type Arithmetic struct {
	Formula core.Formula
	// Largest is at least every cost below bound, over domains of the given sizes.
	Largest func(sizes []int, bound core.Cost) core.Cost
}

// CheckArithmetic refuses any keyword but an arithmetic one, as a global cost function.
func CheckArithmetic(keyword string, arity int) error {
	if arithmetic[keyword] == nil {
		return input.Invalid("the global cost function %s is not supported; write it as tables", input.Quote(keyword))
	}
	if arity != 2 {
		return input.Invalid("the function %s takes 2 variables, not %d", input.Quote(keyword), arity)
	}
	return nil
}

// ReadArithmetic reads the parameters of the function with a keyword.
func ReadArithmetic(s *input.Scanner, keyword string, arity int) *Arithmetic {
	if !s.Check(CheckArithmetic(keyword, arity)) {
		return nil
	}
	return arithmetic[keyword](s)
}

var arithmetic = map[string]func(*input.Scanner) *Arithmetic{
	">=":    comparison(func(excess int) int { return -excess }),
	">":     comparison(func(excess int) int { return 1 - excess }),
	"<=":    comparison(func(excess int) int { return excess }),
	"<":     comparison(func(excess int) int { return excess + 1 }),
	"=":     comparison(func(excess int) int { return max(excess, -excess) }),
	"disj":  disjunction,
	"sdisj": specialDisjunction,
}

func readParameter(s *input.Scanner) int {
	n := s.Int("a parameter")
	if max(n, -n) > math.MaxInt64/4 {
		s.Failf("the parameter %d is too large to hold exactly", n)
	}
	return n
}

// comparison compares x with y + c. It costs the violation, which is a function
// of x − (y + c), and forbids one beyond a tolerance.
func comparison(violation func(excess int) int) func(*input.Scanner) *Arithmetic {
	return func(s *input.Scanner) *Arithmetic {
		c, tolerance := readParameter(s), readParameter(s)
		return &Arithmetic{
			Formula: func(tuple []int) core.Cost {
				if v := violation(tuple[0] - tuple[1] - c); v <= tolerance {
					return core.Cost(max(v, 0))
				}
				return core.Forbidden
			},
			Largest: func(sizes []int, _ core.Cost) core.Cost {
				worst := max(violation(sizes[0]-1-c), violation(1-sizes[1]-c))
				return core.Cost(max(0, min(worst, tolerance)))
			},
		}
	}
}

// apart reports whether tasks that start at x and y, and last so long, do not overlap.
func apart(x, y, lengthX, lengthY int) bool { return x >= y+lengthY || y >= x+lengthX }

func disjunction(s *input.Scanner) *Arithmetic {
	lengthX, lengthY, penalty := readParameter(s), readParameter(s), core.Cost(s.Uint("the penalty"))
	return &Arithmetic{
		Formula: func(tuple []int) core.Cost {
			if apart(tuple[0], tuple[1], lengthX, lengthY) {
				return 0
			}
			return penalty
		},
		Largest: func(_ []int, bound core.Cost) core.Cost { return below(penalty, bound) },
	}
}

// specialDisjunction lets either task be dropped, at a cost, by a last value.
func specialDisjunction(s *input.Scanner) *Arithmetic {
	lengthX, lengthY, lastX, lastY := readParameter(s), readParameter(s), readParameter(s), readParameter(s)
	costX, costY := core.Cost(s.Uint("a cost")), core.Cost(s.Uint("a cost"))
	both := core.Add(costX, costY, core.Forbidden)
	return &Arithmetic{
		Formula: func(tuple []int) core.Cost {
			switch x, y := tuple[0], tuple[1]; {
			case x > lastX || y > lastY:
				return core.Forbidden
			case x == lastX && y == lastY:
				return both
			case x == lastX:
				return costX
			case y == lastY:
				return costY
			case apart(x, y, lengthX, lengthY):
				return 0
			}
			return core.Forbidden
		},
		Largest: func(_ []int, bound core.Cost) core.Cost {
			return max(below(costX, bound), below(costY, bound), below(both, bound))
		},
	}
}

func below(cost, bound core.Cost) core.Cost {
	if cost < bound {
		return cost
	}
	return 0
}
