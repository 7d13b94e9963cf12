package main

import (
	"strings"

	"github.com/spf13/cobra"

	"bucketlab/samples"
)

// completeProblem offers the samples once "sample:" is typed, and files otherwise.
func completeProblem(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 || !strings.HasPrefix(typed, samples.Prefix) {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var names []cobra.Completion
	for _, sample := range samples.All() {
		names = append(names, cobra.CompletionWithDesc(samples.Prefix+sample.Name, sample.Lesson))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
