package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	sharedAnnotation = "shared"
	helpColumns      = 100
)

// markShared sets the flags that a command has so far apart from those to come.
func markShared(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		_ = cmd.Flags().SetAnnotation(f.Name, sharedAnnotation, nil) // fails only for a flag that is missing
	})
}

func isShared(f *pflag.Flag) bool {
	_, shared := f.Annotations[sharedAnnotation]
	return shared
}

func init() { cobra.AddTemplateFunc("flagUsages", flagUsages) }

// listSharedFlagsApart makes --help show a command's own flags first.
func listSharedFlagsApart(root *cobra.Command) {
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "flagUsages .LocalFlags", 1))
}

func flagUsages(flags *pflag.FlagSet) string {
	var own, shared pflag.FlagSet
	flags.VisitAll(func(f *pflag.Flag) {
		if isShared(f) {
			shared.AddFlag(f)
		} else {
			own.AddFlag(f)
		}
	})
	usages := own.FlagUsagesWrapped(helpColumns)
	if shared.HasAvailableFlags() {
		usages += "\nShared flags, which every command that reads a PROBLEM accepts:\n" + shared.FlagUsagesWrapped(helpColumns)
	}
	return usages
}
