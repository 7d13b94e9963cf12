package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestArchivesCarryTheLicencesOfFontsAndLibraries(t *testing.T) {
	folder := t.TempDir()
	if err := copyLicences("linux", "amd64", folder); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"codeberg.org/go-fonts/liberation/LICENSE-SIL": "SIL OPEN FONT LICENSE",
		"github.com/golang/freetype/licenses/ftl.txt":  "FreeType Project LICENSE",
		"github.com/klauspost/compress/s2/LICENSE":     "Redistribution",
		"github.com/nats-io/nats.go/LICENSE":           "Apache License",
		"golang.org/x/crypto/LICENSE":                  "Redistribution", // Go vendors it too
		"gorgonia.org/cu/LICENSE":                      "Apache License", // only the cuda backend has it
	} {
		if text, err := os.ReadFile(filepath.Join(folder, name)); !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
}
