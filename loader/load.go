package loader

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"bucketlab/core"
	"bucketlab/loader/internal/input"
)

// Options adjust [Load] and [Read]. The zero value is ready for use.
type Options struct {
	// Evidence is the path of an evidence file. If it is empty, [Load] looks for
	// one beside a UAI network, under the network's name with .evid added.
	Evidence string
	// Stdin is what the path "-" reads; nil means [os.Stdin].
	Stdin io.Reader
	// Warn, unless it is nil, is told of whatever is ignored, rounded or guessed.
	Warn func(message string)
}

// Load reads the problem in a file, or on standard input if path is "-".
func Load(path string, options Options) (*core.Problem, error) {
	if path == "-" {
		return Read(cmp.Or[io.Reader](options.Stdin, os.Stdin), "stdin", options)
	}
	file, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	p, err := read(file, path, options.Warn)
	if err != nil {
		return nil, input.In(path, err)
	}
	if options.Evidence == "" && p.Units.Probability {
		options.Evidence = EvidenceBeside(path)
	}
	return Observe(p, options.Evidence)
}

// Read reads a problem from r. The name goes in messages, and its extension
// settles the format where the content leaves a doubt.
func Read(r io.Reader, name string, options Options) (*core.Problem, error) {
	p, err := read(r, name, options.Warn)
	if err != nil {
		return nil, input.In(name, err)
	}
	return Observe(p, options.Evidence)
}

func read(r io.Reader, name string, warn func(string)) (*core.Problem, error) {
	text, err := input.Open(r)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(input.TrimCompression(name))
	extension := filepath.Ext(base)
	parse, err := recognise(text, strings.ToLower(extension))
	if err != nil {
		return nil, input.At(1, err)
	}
	p, err := parse(text, func(line int, message string) {
		if warn != nil {
			warn(fmt.Sprintf("%s:%d: %s", name, line, message))
		}
	})
	if err != nil {
		return nil, err
	}
	p.Name = cmp.Or(p.Name, strings.TrimSuffix(base, extension))
	return p, nil
}

// open counts a path that cannot be read as bad input.
func open(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, input.Invalid("%s: this is a folder, not a file", path)
	}
	file, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, input.Invalid("%s: %w", path, pathErr.Err)
	}
	return file, err
}
