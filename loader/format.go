package loader

import (
	"bufio"
	"io"
	"regexp"
	"slices"

	"bucketlab/core"
	"bucketlab/loader/internal/cfn"
	"bucketlab/loader/internal/input"
	"bucketlab/loader/internal/pydcop"
	"bucketlab/loader/internal/uai"
	"bucketlab/loader/internal/wcsp"
	"bucketlab/loader/internal/xcsp"
)

type parser func(io.Reader, input.Warner) (*core.Problem, error)

type format struct {
	extensions []string
	start      *regexp.Regexp // how the text starts, after any comments
	parse      parser
}

var (
	comments = regexp.MustCompile(`^(\s+|(#|//).*)*`)
	uaiStart = regexp.MustCompile(`^(?i:BAYES|MARKOV)\s`)
	// Block style, or flow style with one of pyDCOP's own keys first.
	yamlStart = regexp.MustCompile(`^(---|%YAML|["']?\w+["']?[ \t]*:(\s|$)|\{\s*["']?(name|objective|description|domains|constraints|agents)["']?\s*:)`)
)

// formats are tried in this order, so the vaguest start comes last.
var formats = []format{
	{[]string{".wcsp"}, regexp.MustCompile(`^\S+([ \t]+\d+){3}[ \t]+\S+[ \t]*(\n|$)`), wcsp.Read},
	{nil, uaiStart, uai.Unknown.Read},
	{[]string{".uai"}, uaiStart, uai.Probabilities.Read},
	{[]string{".lg"}, uaiStart, uai.Logarithms.Read},
	{[]string{".xml", ".xcsp"}, regexp.MustCompile(`^<`), xcsp.Read},
	{[]string{".yaml", ".yml"}, yamlStart, pydcop.Read},
	{[]string{".cfn"}, regexp.MustCompile(`^[{\[]`), cfn.Read},
	{nil, regexp.MustCompile(`^\S+(\s+\d+){3}\s`), wcsp.Read},
}

// recognise believes the extension unless the text starts like another format.
func recognise(text *bufio.Reader, extension string) (parser, error) {
	head, err := input.Peek(text, text.Size())
	if err != nil {
		return nil, err
	}
	whole := len(head) < text.Size()
	head = head[len(comments.Find(head)):]
	if len(head) == 0 && whole {
		return nil, input.Invalid("the file is empty")
	}
	named := slices.IndexFunc(formats, func(f format) bool { return slices.Contains(f.extensions, extension) })
	if named >= 0 && formats[named].start.Match(head) {
		return formats[named].parse, nil
	}
	for _, f := range formats {
		if f.start.Match(head) {
			return f.parse, nil
		}
	}
	if named < 0 {
		return nil, input.Invalid("this is not a problem in a known format: .wcsp, .uai, .LG, .cfn, XCSP 2.1 or pyDCOP's YAML")
	}
	return formats[named].parse, nil
}
