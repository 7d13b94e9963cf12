package samples_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"bucketlab/loader"
	"bucketlab/samples"
)

func TestOpenAddsEvidenceToASample(t *testing.T) {
	path := filepath.Join(t.TempDir(), "dry.evid")
	if err := os.WriteFile(path, []byte("rain no\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	p, err := samples.Open("sample:bayes", loader.Options{Evidence: path})
	if err != nil {
		t.Fatal(err)
	}
	if want := map[int]int{0: 0, 5: 1}; !maps.Equal(p.Evidence, want) {
		t.Errorf("evidence %v, want %v", p.Evidence, want)
	}
}

func TestOpenReadsStandardInput(t *testing.T) {
	p, err := samples.Open("-", loader.Options{Stdin: strings.NewReader("one 1 2 0 9\n2\n")})
	if err != nil || p.Name != "one" {
		t.Errorf("got %+v and %v", p, err)
	}
}
