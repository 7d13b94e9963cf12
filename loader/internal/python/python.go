// Package python evaluates the Python in pyDCOP's files, by translating a subset
// of it to Starlark, which can reach nothing outside itself and counts its steps.
//
// True and False are the integers 1 and 0 throughout. They act as those in
// Python, and nothing in the subset can tell them apart.
package python

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"bucketlab/core"
	"bucketlab/loader/internal/input"
)

// A Function is compiled code, whose free names are its parameters.
type Function struct {
	Parameters []string // in the order of their first use
	Strings    []string // the string literals

	thread   *starlark.Thread
	function starlark.Value
}

var options = &syntax.FileOptions{While: true}

// Compile compiles an expression, or the body of a function.
func Compile(code string) (*Function, error) {
	if err := input.CodeBytes.Check(len(code)); err != nil {
		return nil, err
	}
	tokens, err := lex(strings.TrimLeft(code, " \t\n"))
	if err != nil {
		return nil, err
	}
	t := &translator{tokens: tokens}
	body := t.body()
	if t.err != nil {
		return nil, t.err
	}
	free, err := freeNames(body, tokens)
	if err != nil {
		return nil, explain(err)
	}
	f := &Function{Strings: t.strings, thread: &starlark.Thread{}}
	globals, err := starlark.ExecFileOptions(options, f.thread, "", define(free, body), builtins)
	if err != nil {
		return nil, explain(err)
	}
	f.function = globals["f"]
	for _, name := range free {
		f.Parameters = append(f.Parameters, strings.TrimPrefix(name, namePrefix))
	}
	return f, nil
}

func define(parameters []string, body string) string {
	return "def f(" + strings.Join(parameters, ", ") + "):\n" + body
}

// freeNames asks Starlark which names the body uses without binding them.
func freeNames(body string, tokens []token) ([]string, error) {
	file, err := options.Parse("", define(nil, body), 0)
	if err != nil {
		return nil, err
	}
	unbound := map[string]bool{}
	err = resolve.File(file, func(name string) bool { unbound[name] = true; return true }, starlark.Universe.Has)
	var free []string
	for _, t := range tokens {
		if word := namePrefix + t.text; t.kind == name && unbound[word] {
			free, unbound[word] = append(free, word), false
		}
	}
	return free, err
}

// Steps returns the steps taken by all calls so far.
func (f *Function) Steps() int { return int(f.thread.ExecutionSteps()) }

// Call returns the function's value, which must be a number.
func (f *Function) Call(arguments starlark.Tuple) (input.Number, error) {
	limit := f.thread.ExecutionSteps() + uint64(input.Steps.Max)
	f.thread.SetMaxExecutionSteps(limit)
	value, err := starlark.Call(f.thread, f.function, arguments, nil)
	if f.thread.ExecutionSteps() >= limit {
		return input.Number{}, input.Steps.Err()
	}
	if err != nil {
		return input.Number{}, explain(err)
	}
	switch value := value.(type) {
	case starlark.Int:
		if n, ok := value.Int64(); ok && n != math.MinInt64 {
			return input.Decimal(n, 0), nil
		}
		return input.ParseNumber(value.String(), "the result")
	case starlark.Float:
		var digits [32]byte
		return input.ParseNumber(strconv.AppendFloat(digits[:0], float64(value), 'e', -1, 64), "the result")
	case starlark.Tuple:
		return input.Number{}, input.Invalid("the result is a tuple, not a number; for a decimal comma write a point")
	case starlark.NoneType:
		return input.Number{}, input.Invalid("the code ends without returning a number")
	}
	return input.Number{}, input.Invalid("the result is a %s, not a number", value.Type())
}

// explain drops Starlark's positions and names, which belong to the translation.
func explain(err error) error {
	message := err.Error()
	if syntaxErr, ok := errors.AsType[syntax.Error](err); ok {
		message = syntaxErr.Msg
	} else if list, ok := errors.AsType[resolve.ErrorList](err); ok {
		message = list[0].Msg
	}
	switch {
	case errors.Is(err, core.ErrLimit):
		return core.Errorf(core.ErrLimit, "%s", message)
	case strings.Contains(message, "excessive nesting"):
		return input.Nesting.Err()
	}
	return input.Invalid("%s", strings.ReplaceAll(message, "variable "+namePrefix, "variable "))
}
