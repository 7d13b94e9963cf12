package xcsp

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"bucketlab/core"
	"bucketlab/loader/internal/input"
)

// An element is a node of the document that knows where it stands.
type element struct {
	xml.StartElement
	line     int
	text     []byte
	textLine int
	children []*element
}

// parse returns the document's root. The decoder expands no entity of a DTD.
func parse(text io.Reader) (*element, error) {
	d := xml.NewDecoder(text)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // already decoded
	document, elements := &element{}, 0
	for open := []*element{document}; ; {
		line, _ := d.InputPos()
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return document.root(line)
		} else if err != nil {
			return nil, explain(d, err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := &element{StartElement: token, line: line}
			child.textLine, _ = d.InputPos()
			parent.children, open = append(parent.children, child), append(open, child)
			elements++
			if err := cmp.Or(input.Nesting.Check(len(open)-1), input.Elements.Check(elements)); err != nil {
				return nil, input.At(line, err)
			}
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if parent == document && len(bytes.TrimSpace(token)) > 0 {
				return nil, input.Errorf(line, "there is text outside the <instance>")
			}
			parent.text = append(parent.text, token...)
		}
	}
}

func explain(d *xml.Decoder, err error) error {
	line, _ := d.InputPos()
	if errors.Is(err, core.ErrInvalid) || errors.Is(err, core.ErrLimit) {
		return input.At(line, err)
	}
	cause := strings.TrimPrefix(err.Error(), "xml: ")
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause = syntax.Msg
	}
	if strings.HasPrefix(cause, "unexpected EOF") {
		return input.Errorf(line, "the file ends before the XML is complete")
	}
	return input.Errorf(line, "bad XML: %s", input.Quote(cause))
}

func (e *element) root(lastLine int) (*element, error) {
	switch {
	case len(e.children) == 0:
		return nil, input.Errorf(lastLine, "the file ends where <instance> should be")
	case e.children[0].Name.Local != "instance":
		return nil, e.children[0].errorf("is not the <instance> of an XCSP problem")
	case len(e.children) > 1:
		return nil, e.children[1].errorf("comes after the end of the <instance>")
	}
	return e.children[0], nil
}

// errorf completes a sentence about the element.
func (e *element) errorf(format string, args ...any) error {
	subject := "<" + e.Name.Local + ">"
	if name := e.attribute("name"); name != "" {
		subject = e.Name.Local + " " + input.Quote(name)
	}
	return input.Errorf(e.line, "%s "+format, append([]any{subject}, args...)...)
}

// attribute returns "" for one that is not there.
func (e *element) attribute(name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// number returns nil for an attribute that is not there.
func (e *element) number(name string) (*input.Number, error) {
	if e.attribute(name) == "" {
		return nil, nil
	}
	n, err := input.ParseNumber(e.attribute(name), name)
	return &n, input.At(e.line, err)
}

// checkCount compares an attribute, if it is there, with what was found.
func (e *element) checkCount(name string, found int) error {
	declared, err := e.number(name)
	if err == nil && declared != nil && *declared != input.Decimal(int64(found), 0) {
		return e.errorf("declares %s=%q, but has %d", name, e.attribute(name), found)
	}
	return err
}

// each calls read for the children, which must all be of one kind, and checks their count.
func (e *element) each(kind, count string, read func(*element) error) error {
	for _, child := range e.children {
		if child.Name.Local != kind {
			return child.errorf("does not belong in <%s>", e.Name.Local)
		}
		if err := read(child); err != nil {
			return input.At(child.line, err)
		}
	}
	return e.checkCount(count, len(e.children))
}

// abridged returns the text of an element that must hold no tags.
func (e *element) abridged() (string, error) {
	if len(e.children) > 0 {
		return "", e.errorf("holds <%s>; only XCSP's abridged notation is supported", e.children[0].Name.Local)
	}
	return string(e.text), nil
}
