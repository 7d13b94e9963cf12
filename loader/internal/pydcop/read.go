// Package pydcop reads pyDCOP's YAML.
package pydcop

import (
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"bucketlab/core"
	"bucketlab/loader/internal/draft"
	"bucketlab/loader/internal/input"
)

type reader struct {
	p           draft.Problem
	domains     map[string]*domain
	domainOf    []*domain // by variable
	ownCosts    []entry   // variables with their cost_function
	warned      map[string]bool
	evaluations int
	steps       int
}

// Read reads a problem.
func Read(text io.Reader, warn input.Warner) (*core.Problem, error) {
	root, err := parse(text, warn)
	if err != nil {
		return nil, err
	}
	r := &reader{p: draft.Problem{Warn: warn}, domains: map[string]*domain{}, warned: map[string]bool{}}
	if err := r.problem(root); err != nil {
		return nil, input.At(root.Line, err)
	}
	return r.p.Finish()
}

func (r *reader) problem(root *yaml.Node) error {
	top, err := readMapping(root, "a problem")
	if err != nil {
		return err
	}
	r.p.Name = top.text("name")
	switch objective := top.values["objective"]; {
	case objective == nil:
		return input.Invalid("the problem needs `objective: min` or `objective: max`")
	case strings.EqualFold(objective.Value, "max"):
		r.p.Units.Maximize = true
	case !strings.EqualFold(objective.Value, "min"):
		return input.Errorf(objective.Line, "the objective should be min or max, not %s", input.Quote(objective.Value))
	}
	if isNull(top.values["variables"]) {
		return input.Invalid("the problem has no `variables`")
	}
	if constraints := top.values["constraints"]; constraints != nil && isNull(constraints) {
		return input.Errorf(constraints.Line, "nothing follows `constraints`")
	}
	r.ignoreOthers(top, "name", "objective", "description", "domains", "variables", "external_variables", "constraints",
		"agents", "routes", "hosting_costs", "distribution_hints")
	for _, section := range []struct {
		key  string
		read func(key *yaml.Node, fields *mapping) error
	}{
		{"domains", r.domain}, {"variables", r.variable}, {"external_variables", r.external}, {"constraints", r.constraint},
	} {
		if err := each(top, section.key, section.read); err != nil {
			return err
		}
	}
	for _, e := range r.ownCosts {
		if err := r.ownCost(e.key.Value, e.value); err != nil {
			return err
		}
	}
	return r.agents(top)
}

// each calls read for the named things in a section.
func each(top *mapping, section string, read func(key *yaml.Node, fields *mapping) error) error {
	things, err := readMapping(top.values[section], "`"+section+"`")
	if err != nil {
		return err
	}
	for _, e := range things.entries {
		fields, err := readMapping(e.value, input.Quote(e.key.Value))
		if err == nil {
			err = read(e.key, fields)
		}
		if err != nil {
			return input.At(e.key.Line, err)
		}
	}
	return nil
}

// ignoreOthers warns of keys that are not known: pyDCOP allows
// them, but they may be misspelt.
func (r *reader) ignoreOthers(m *mapping, known ...string) {
	for _, e := range m.entries {
		if !slices.Contains(known, e.key.Value) {
			r.warnOnce(e.key.Line, input.Quote(e.key.Value)+" is ignored")
		}
	}
}

// warnOnce also keeps a generated file from filling the screen.
func (r *reader) warnOnce(line int, message string) {
	const most = 20
	if !r.warned[message] && len(r.warned) < most {
		r.warned[message] = true
		r.p.Warn(line, message)
	}
}

func (r *reader) variable(key *yaml.Node, fields *mapping) error {
	r.ignoreOthers(fields, "domain", "initial_value", "cost_function")
	d := r.domains[fields.text("domain")]
	if fields.text("domain") == "" {
		return input.Invalid("variable %s needs `domain:` and the name of one", input.Quote(key.Value))
	} else if d == nil {
		return input.Errorf(fields.values["domain"].Line, "there is no domain named %s", input.Quote(fields.text("domain")))
	}
	if code := fields.values["cost_function"]; code != nil {
		r.ownCosts = append(r.ownCosts, entry{key, code})
	}
	r.domainOf = append(r.domainOf, d)
	return r.p.AddVariable(core.Variable{Name: key.Value, Size: len(d.names), Values: d.names})
}

// external adds a variable that keeps its initial value, which is to say evidence.
func (r *reader) external(key *yaml.Node, fields *mapping) error {
	if err := r.variable(key, fields); err != nil {
		return err
	}
	if isNull(fields.values["initial_value"]) {
		return input.Invalid("external variable %s needs an `initial_value`", input.Quote(key.Value))
	}
	x := len(r.p.Variables) - 1
	value, err := r.value(x, fields.text("initial_value"))
	if r.p.Evidence == nil {
		r.p.Evidence = map[int]int{}
	}
	r.p.Evidence[x] = int(value)
	return err
}

// agents gives each variable to the agent that must host it, and deals out the
// rest in turn, starting with the agents that have none.
func (r *reader) agents(top *mapping) error {
	names, err := agentNames(top.values["agents"])
	if err != nil {
		return err
	}
	busy, err := r.mustHost(top)
	if err != nil || len(names) == 0 {
		return err
	}
	slices.SortStableFunc(names, func(a, b string) int { return busy[a] - busy[b] })
	turn := 0
	for x := range r.p.Variables {
		if v := &r.p.Variables[x]; v.Agent == "" {
			v.Agent = names[turn%len(names)]
			turn++
		}
	}
	return nil
}

func agentNames(n *yaml.Node) ([]string, error) {
	var names []string
	if n != nil && n.Kind == yaml.MappingNode {
		agents, err := readMapping(n, "`agents`")
		if err != nil {
			return nil, err
		}
		for _, e := range agents.entries {
			names = append(names, e.key.Value)
		}
		return names, nil
	}
	for _, item := range items(n) {
		if item.Value == "" {
			return nil, input.Errorf(item.Line, "a list of agents should hold only their names")
		}
		names = append(names, item.Value)
	}
	return names, nil
}

// mustHost returns how many variables each agent got.
func (r *reader) mustHost(top *mapping) (map[string]int, error) {
	hints, err := readMapping(top.values["distribution_hints"], "`distribution_hints`")
	if err != nil {
		return nil, err
	}
	hosts, err := readMapping(hints.values["must_host"], "`must_host`")
	if err != nil {
		return nil, err
	}
	busy := map[string]int{}
	for _, e := range hosts.entries {
		for _, hosted := range items(e.value) {
			if x, err := r.p.Variable(hosted.Value); err == nil { // else it is a constraint
				r.p.Variables[x].Agent = e.key.Value
				busy[e.key.Value]++
			}
		}
	}
	return busy, nil
}
