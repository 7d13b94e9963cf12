package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"bucketlab/loader"
)

// An outputFile holds the flags --output and --force.
type outputFile struct {
	path  string
	force bool
}

func (o *outputFile) addFlags(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVarP(&o.path, "output", "o", "", usage)
	cmd.Flags().BoolVar(&o.force, "force", false, "replace the output file if it exists")
}

// check refuses, before any long work, a file that could not be saved after it.
func (o *outputFile) check() error {
	if o.path == "" {
		return nil
	}
	if folder, err := os.Stat(filepath.Dir(o.path)); err != nil || !folder.IsDir() {
		return usageError("%s: there is no folder %s", o.path, filepath.Dir(o.path))
	}
	switch info, err := os.Stat(o.path); {
	case err == nil && info.IsDir():
		return usageError("%s: this is a folder, not a file", o.path)
	case err == nil && info.Mode().IsRegular() && !o.force:
		return o.exists()
	}
	return nil
}

func (o *outputFile) save(write func(io.Writer) error) error {
	err := loader.Save(o.path, o.force, write)
	if errors.Is(err, fs.ErrExist) {
		return o.exists()
	}
	return err
}

func (o *outputFile) exists() error { return usageError("%s exists; --force replaces it", o.path) }
