package widget

import (
	"slices"
	"strconv"
	"strings"

	"bucketlab/core"
	"bucketlab/core/elim"
	"bucketlab/tui/internal/theme"
)

// MessageNames names the messages of a plan.
type MessageNames struct {
	plan *elim.Plan
	// numbered says that the variables are x1, x2, …, whose messages are h1, h2, ….
	numbered bool
}

// NewMessageNames looks at every variable's name, so keep what it returns.
func NewMessageNames(plan *elim.Plan) MessageNames {
	return MessageNames{plan, !slices.ContainsFunc(plan.Problem.Variables, func(v core.Variable) bool {
		return len(v.Name) < 2 || v.Name[0] != 'x' || strings.Trim(v.Name[1:], "0123456789") != ""
	})}
}

// Name calls a mini-bucket's message after its bucket and, if that is split, its
// part: h4, h_host.2.
func (n MessageNames) Name(mini int) string {
	p, x := n.plan.Problem, n.plan.MiniBuckets[mini].Variable
	name := "h_" + Name(p, x)
	if n.numbered {
		name = "h" + p.Variables[x].Name[1:]
	}
	if b := n.plan.Bucket(x); b.Split() {
		name += "." + strconv.Itoa(mini-b.First+1)
	}
	return theme.Message.Render(name)
}
