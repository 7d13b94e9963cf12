package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]es?|copying|notice|patents)([-_].*|\.md|\.txt)?$`)

// copyLicences fills a folder with the licences of all that a platform's binary has
// from others: Go, the libraries, and the fonts that they embed. Most ask for that.
func copyLicences(goos, goarch, folder string) error {
	// For a package that Go vendors, .Root may be that of a library with the same package.
	const format = "{{if .Standard}}go\t{{context.GOROOT}}\t{{context.GOROOT}}" +
		"{{else if not .Module.Main}}{{.Module.Path}}\t{{.Module.Dir}}\t{{.Dir}}{{end}}"
	tags, cgo := "", "0"
	if goos+"/"+goarch == cudaPlatform { // that binary has all the libraries of the static one, and more
		tags, cgo = "cuda", "1"
	}
	list := exec.Command("go", "list", "-tags="+tags, "-deps", "-f", format, "bucketlab/cmd/bucketlab")
	list.Env, list.Stderr = append(os.Environ(), "CGO_ENABLED="+cgo, "GOOS="+goos, "GOARCH="+goarch), os.Stderr
	out, err := list.Output()
	if err != nil {
		return fmt.Errorf("listing the libraries for %s/%s: %w", goos, goarch, err)
	}
	done := map[string]bool{}
	for line := range strings.Lines(string(out)) {
		module, dirs, _ := strings.Cut(strings.TrimSpace(line), "\t")
		root, dir, _ := strings.Cut(dirs, "\t")
		// A package may have a licence of its own, as well as its module's.
		for ; len(dir) >= len(root) && !done[dir]; dir = filepath.Dir(dir) {
			done[dir] = true
			if err := copyLicencesIn(dir, filepath.Join(folder, module, strings.TrimPrefix(dir, root))); err != nil {
				return err
			}
		}
	}
	return nil
}

func copyLicencesIn(from, to string) error {
	return fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		top, _, _ := strings.Cut(name, "/")
		wanted := name == "." || licenceName.MatchString(top) && filepath.Ext(name) != ".go"
		switch {
		case err != nil:
			return err
		case entry.IsDir() && !wanted:
			return fs.SkipDir
		case entry.IsDir() || !wanted:
			return nil
		}
		text, err := os.ReadFile(filepath.Join(from, name))
		if err != nil {
			return err
		}
		return write(filepath.Join(to, name), text)
	})
}
