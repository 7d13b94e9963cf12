// Command release builds the release archives and their checksums. From the
// root of the checkout:
//
//	go run ./cmd/internal/release v1.0.0
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

const everyPlatform = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// cudaPlatform is the one whose archive has the cuda backend.
const cudaPlatform = "linux/amd64"

// generated maps the files that the binary writes about itself to its arguments.
var generated = map[string]string{
	"man/bucketlab.1":            "man",
	"completions/bucketlab.bash": "completion bash",
	"completions/_bucketlab":     "completion zsh",
	"completions/bucketlab.fish": "completion fish",
	"completions/bucketlab.ps1":  "completion powershell",
}

func main() {
	out := flag.String("out", "dist", "`folder` for the archives")
	platforms := flag.String("platforms", everyPlatform, "comma-separated `list` of os/arch")
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^[\w.+-]+$`).MatchString(flag.Arg(0)) {
		fmt.Fprintln(os.Stderr, "usage: release [-out FOLDER] [-platforms LIST] VERSION")
		os.Exit(2)
	}
	if err := release(flag.Arg(0), *out, strings.Split(*platforms, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func release(version, out string, platforms []string) (err error) {
	work, err := os.MkdirTemp("", "release")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	common := filepath.Join(work, "common")
	if err := errors.Join(os.MkdirAll(out, 0o755), gather(version, work, common)); err != nil {
		return err
	}
	var sums strings.Builder
	for _, platform := range platforms {
		goos, goarch, _ := strings.Cut(platform, "/")
		name := strings.Join([]string{"bucketlab", version, goos, goarch}, "_")
		root := filepath.Join(work, name)
		if err := os.CopyFS(filepath.Join(root, name), os.DirFS(common)); err != nil {
			return err
		}
		if err := copyLicences(goos, goarch, filepath.Join(root, name, "licences")); err != nil {
			return err
		}
		err := build(version, goos, goarch, filepath.Join(root, name))
		if err == nil && platform == cudaPlatform {
			err = buildWithCUDA(version, goos, goarch, filepath.Join(root, name))
		}
		if err != nil {
			return err
		}
		extension, archive, err := pack(os.DirFS(root), goos)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(out, name+extension), archive, 0o644); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, name+extension))
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name+extension)
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

// build puts the binary for a platform in a folder.
func build(version, goos, goarch, folder string) error {
	return compile(exec.Command("go", "build", "-o", folder), version, goos, goarch, "./cmd/bucketlab")
}

// buildWithCUDA replaces a folder's binary by one that can use a card. That one needs
// glibc, so the first stays beside it, for systems with another C library or an older one.
func buildWithCUDA(version, goos, goarch, folder string) error {
	binary := filepath.Join(folder, "bucketlab")
	if err := os.Rename(binary, binary+"-static"); err != nil {
		return err
	}
	if err := compile(exec.Command("gpu/build.sh", binary), version, goos, goarch); err != nil {
		return fmt.Errorf("%w(the cuda backend needs a C compiler for that platform, which CC may name)", err)
	}
	return nil
}

// compile runs a command that takes the flags of "go build".
func compile(cmd *exec.Cmd, version, goos, goarch string, packages ...string) error {
	cmd.Args = slices.Concat(cmd.Args, []string{"-trimpath", "-ldflags", "-s -w -X main.release=" + version}, packages)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building for %s/%s: %w\n%s", goos, goarch, err, out)
	}
	return nil
}

// gather fills a folder with the files that every archive has.
func gather(version, work, folder string) error {
	if err := build(version, runtime.GOOS, runtime.GOARCH, work); err != nil {
		return err
	}
	files := map[string][]byte{}
	var err error
	for name, args := range generated {
		files[name], err = exec.Command(filepath.Join(work, "bucketlab"), strings.Fields(args)...).Output()
		if err != nil {
			return fmt.Errorf("bucketlab %s: %w", args, err)
		}
	}
	for _, name := range []string{"README.md", "LICENSE"} {
		files[name], err = os.ReadFile(name)
		if err != nil {
			return err
		}
	}
	for name, content := range files {
		if err := write(filepath.Join(folder, name), content); err != nil {
			return err
		}
	}
	return os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs"))
}

// write makes a file, and the folders above it.
func write(path string, content []byte) error {
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, content, 0o644))
}
