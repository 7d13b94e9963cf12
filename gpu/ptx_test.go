package gpu

import (
	"crypto/sha256"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestPTXIsFresh(t *testing.T) {
	sources := readFile(t, "kernels/eliminate.cu") + readFile(t, "kernels/device.h") + readFile(t, "kernels/build.sh")
	if !strings.Contains(readFile(t, "kernels/eliminate.ptx"), fmt.Sprintf("// sources: %x\n", sha256.Sum256([]byte(sources)))) {
		t.Error("kernels/eliminate.ptx is stale; run gpu/kernels/build.sh")
	}
}

// The test driver runs the source, so this is the only look at what a card runs.
func TestPTXShape(t *testing.T) {
	code := readFile(t, "kernels/eliminate.ptx")
	for pattern, want := range map[string]int{
		`\.entry\b`:             3,
		`\bbar\.sync`:           6, // a barrier that was duplicated into two branches would hang
		`\b(div|rem)\.`:         0,
		`\.local\b`:             0, // the sums are in registers
		`\bcall\b|\.func\b`:     0, // nothing for the driver to link
		`\b(ld|st)\.[buv]\d+\b`: 0, // every access names its memory
	} {
		if got := len(regexp.MustCompile(pattern).FindAllString(code, -1)); got != want {
			t.Errorf("%s occurs %d times, want %d", pattern, got, want)
		}
	}
}
