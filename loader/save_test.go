package loader_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"bucketlab/loader"
)

func writing(text string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, result)
	}
}

// wantOnly wants a file to hold some text, and nothing to be left beside it.
func wantOnly(t *testing.T, path, text string) {
	t.Helper()
	data, err := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(data) != text || len(entries) != 1 {
		t.Errorf("the file holds %q (%v), in a folder of %d; want %q alone", data, err, len(entries), text)
	}
}

func TestSave(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "a"), errors.New("no more")
	for _, step := range []struct {
		overwrite bool
		write     func(io.Writer) error
		err       error
		holds     string
	}{
		{false, writing("first", nil), nil, "first"},
		{false, writing("second", nil), fs.ErrExist, "first"},
		{true, writing("half", failure), failure, "first"},
		{true, writing("third", nil), nil, "third"},
	} {
		if err := loader.Save(path, step.overwrite, step.write); !errors.Is(err, step.err) {
			t.Errorf("got %v, want %v", err, step.err)
		}
		wantOnly(t, path, step.holds)
	}
}

func TestSaveSparesAFileMadeMeanwhile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a")
	err := loader.Save(path, false, func(io.Writer) error { return os.WriteFile(path, []byte("theirs"), 0o600) })
	wantError(t, err, fs.ErrExist, path)
	wantOnly(t, path, "theirs")
}

func TestSaveKeepsLinksAndModes(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges")
	}
	path, link := write(t, "a", "old"), filepath.Join(t.TempDir(), "link")
	if err := errors.Join(os.Symlink(path, link), loader.Save(link, true, writing("new", nil))); err != nil {
		t.Fatal(err)
	}
	wantOnly(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v; want mode 600", info, err)
	}
}
