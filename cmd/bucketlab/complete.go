package main

import (
	"strings"

	"github.com/spf13/cobra"

	"bucketlab/samples"
)

// refuseUnknownShell keeps "completion tcsh > FILE" from saving the help as a
// script. It must follow SetOut, for cobra binds the scripts' writer here.
func refuseUnknownShell(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if cmd.Name() == "completion" {
			cmd.Args = cobra.ArbitraryArgs
			cmd.RunE = func(*cobra.Command, []string) error {
				return usageError("give one shell: bash, zsh, fish or powershell")
			}
		}
	}
}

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
