package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"subproxy/internal/batch"
	"subproxy/internal/fix"
)

// inspected is one line of inspect's JSON.
type inspected struct {
	File string `json:"file"`
	*fix.Inspection
	Error string `json:"error,omitempty"`
}

func newInspectCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "inspect [flags] FILE|DIR|- ...",
		Short: "Say what a subtitle file is, and what is wrong with it",
		Example: `  subproxy inspect film.srt
  subproxy inspect --json "Season 1"     one JSON object a line, for each file`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (outcome error) {
			options, err := optionsOf(cmd)
			if err != nil {
				return err
			}
			for _, in := range batch.Expand(args, "") {
				found, err := inspect(in, cmd.InOrStdin(), options)
				if in.IsBystander(err) {
					continue
				}
				line := inspected{File: in.Path, Inspection: found}
				if err != nil {
					outcome, line.Error = errReported, err.Error()
					cmd.PrintErrf("%s: %s\n", displayName(in.Path), printable(line.Error))
				}
				if asJSON {
					if err := json.NewEncoder(cmd.OutOrStdout()).Encode(line); err != nil {
						return failure{err}
					}
				} else if found != nil {
					describe(cmd.OutOrStdout(), displayName(in.Path), found)
				}
			}
			return outcome
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	addOptionFlags(cmd, "from-encoding")
	return cmd
}

func inspect(in batch.Input, stdin io.Reader, options fix.Options) (*fix.Inspection, error) {
	data, err := in.Read(stdin)
	if err != nil {
		return nil, err
	}
	found, err := fix.Inspect(in.Path, data, options)
	if err != nil {
		return nil, err
	}
	return &found, nil
}

var (
	languageNames = map[string]string{
		"fa": "Persian (fa)", "ar": "Arabic (ar)", "ur": "Urdu (ur)", "ckb": "Sorani (ckb)", "ps": "Pashto (ps)", "he": "Hebrew (he)",
	}
	habitNames = map[string]string{
		"ltr":    "typed for a left-to-right player (ltr)",
		"rtl":    "typed in reading order (rtl)",
		"screen": "already converted to screen order",
		"":       "no right-to-left text",
	}
)

func describe(out io.Writer, name string, found *fix.Inspection) {
	fmt.Fprintf(out, "%s\n  format    %s (%s)\n  encoding  %s\n  language  %s\n  habit     %s\n  cues      %d\n",
		name, found.Format.Title(), found.Format, cmp.Or(found.Encoding, "the format's own"),
		cmp.Or(languageNames[found.Language], "not known"), habitNames[found.Habit], found.Cues)
	for _, problem := range found.Problems {
		fmt.Fprintf(out, "  problem   %s\n", problem.Message)
	}
	if len(found.Problems) == 0 {
		fmt.Fprintln(out, "  nothing is wrong with it")
	}
}
