package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"bucketlab/loader"
)

// A Prompt asks for a line of text at the bottom of the window. esc drops it.
type Prompt struct {
	Label string // such as "Go to row"
	Text  string // to start from
	// Suggest, if set, lists completions of the text; tab takes the first.
	Suggest func(text string) []string
	// Done takes the answer. If it fails, the prompt stays, with the error.
	Done func(text string) error
	// YesNo makes it a question: y calls Done, and any other key drops it.
	YesNo bool

	lasting bool // it outlives the problem
}

// Ask shows a prompt.
func (s *State) Ask(p Prompt) { s.Desk.Prompt = &p }

// Confirm calls do, which drops the screens and the order. If that loses unsaved work it asks first, with the verb.
func (s *State) Confirm(verb string, do func()) { s.confirm(verb, false, do) }

func (s *State) confirm(verb string, keepOrder bool, do func()) {
	unsaved := s.Desk.Unsaved()
	if !keepOrder && s.UnsavedOrder != "" && !slices.Contains(unsaved, s.UnsavedOrder) {
		unsaved = append(unsaved, s.UnsavedOrder)
	}
	if len(unsaved) == 0 {
		do()
		return
	}
	s.Ask(Prompt{Label: verb + ", and lose " + strings.Join(unsaved, " and ") + "?", YesNo: true, Done: func(string) error {
		do()
		return nil
	}})
	s.Notify("Not saved: " + strings.Join(unsaved, " and ") + ". To save, answer n, and press w on its screen.")
}

// AskDuration asks for a time of at least least. An empty answer is usual.
func (s *State) AskDuration(label string, usual, least time.Duration, done func(time.Duration)) {
	s.Ask(Prompt{Label: fmt.Sprintf("%s (enter for %v)", label, usual), Done: func(text string) error {
		d, err := time.ParseDuration(cmp.Or(strings.ReplaceAll(text, " ", ""), usual.String()))
		if err != nil || d < least {
			return errors.New("type a time with its unit, such as 500ms or 10s")
		}
		done(d)
		return nil
	}})
}

// AskPath asks for a file's name, with completion.
func (s *State) AskPath(label, text string, done func(path string) error) {
	s.Ask(Prompt{Label: label, Text: text, Suggest: completePath, Done: func(path string) error {
		path = strings.TrimSpace(path)
		if path == "" {
			return errors.New("type the name of a file")
		}
		return done(expandHome(path))
	}})
}

// AskSave asks for a file's name and saves it atomically, asking again before it
// replaces a file. write runs in the background, and may choose a format by path.
func (s *State) AskSave(label, text string, write func(w io.Writer, path string) error) {
	s.AskSaveThen(label, text, write, func() {})
}

// AskSaveThen is [State.AskSave], and calls saved once the file is written.
func (s *State) AskSaveThen(label, text string, write func(w io.Writer, path string) error, saved func()) {
	s.AskPath(label, text, func(path string) error {
		s.save(path, false, write, saved)
		return nil
	})
}

func (s *State) save(path string, overwrite bool, write func(io.Writer, string) error, saved func()) {
	job := Job{Quick: true}
	s.Start(&job, "Saving "+path, func(_ context.Context, t *Task) error {
		err := loader.Save(path, overwrite, func(w io.Writer) error { return write(w, path) })
		if overwrite || !errors.Is(err, fs.ErrExist) {
			return t.Finish(err, func() {
				s.Notify("Saved " + path + ".")
				saved()
			})
		}
		t.Post(func() {
			s.Ask(Prompt{Label: path + " exists. Replace it?", YesNo: true, lasting: true, Done: func(string) error {
				s.save(path, true, write, saved)
				return nil
			}})
		})
		return nil
	})
	job.task.lasting = true
}

func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

func completePath(text string) []string {
	dir, start := filepath.Split(text)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(dir))) // no folder, no suggestions
	var paths []string
	for _, e := range entries {
		if name := e.Name(); strings.HasPrefix(name, start) && (start != "" || name[0] != '.') {
			if e.IsDir() {
				name += string(filepath.Separator)
			}
			paths = append(paths, dir+name)
		}
	}
	return paths
}
