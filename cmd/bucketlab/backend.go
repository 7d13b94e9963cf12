package main

import (
	"github.com/spf13/cobra"

	"bucketlab/core"
	"bucketlab/core/cpu"
	"bucketlab/core/reference"
)

// backendOptions hold the flags that choose a backend.
type backendOptions struct {
	name    string
	threads countFlag
	path    cpu.Path
}

func (o *backendOptions) addFlags(cmd *cobra.Command) {
	o.name = "auto"
	addChoice(cmd, &o.name, "backend", "what computes the tables", "auto", "cpu", "reference", "cuda")
	cmd.Flags().Var(&o.threads, "threads", "threads for the cpu backend (default all cores)")
	addChoice(cmd, &o.path, "cpu-path", "the cpu backend's kernels, if not the fastest", cpu.AVX512, cpu.AVX2, cpu.Portable)
}

// open returns the chosen backend, which the caller must close.
func (o *backendOptions) open() (core.Backend, error) {
	switch o.name {
	case "reference":
		return reference.Backend{}, nil
	case "cuda":
		return nil, usageError("this build has no CUDA backend")
	default:
		return cpu.New(cpu.Options{Threads: int(o.threads), Path: o.path})
	}
}
