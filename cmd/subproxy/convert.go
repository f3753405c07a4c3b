package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"subproxy/internal/batch"
)

func newConvertCommand() *cobra.Command {
	var output string
	var inPlace bool
	cmd := &cobra.Command{
		Use:   "convert [flags] FILE|DIR|- ...",
		Short: "Convert subtitle files and folders",
		Long: `Convert subtitle files, and all those in folders. Each result is written beside
its input as NAME.fixed.EXT, and such files are skipped on the next run.
Encoding and format are detected. The default profile is visual.

` + profileHelp(),
		Example: `  subproxy convert film.srt                    write film.fixed.srt
  subproxy convert "Season 1" -o E:/           mirror a folder onto a USB stick
  subproxy convert --in-place *.srt            keep the originals as NAME.srt.orig
  subproxy convert film.smi -o film.srt        change the format
  subproxy convert --profile marked --shift -2.5 film.srt
  cat film.srt | subproxy convert -            from standard input to standard output`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, err := optionsOf(cmd)
			if err != nil {
				return err
			}
			job, err := batch.New(args, output, inPlace, options)
			if err != nil {
				return err
			}
			job.Stdin, job.Stdout = cmd.InOrStdin(), cmd.OutOrStdout()
			s := newSummary(cmd.ErrOrStderr(), len(job.Inputs))
			job.Run(s.add)
			return s.finish()
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `FILE|DIR|-`; a file's extension chooses the format")
	cmd.Flags().BoolVar(&inPlace, "in-place", false, "replace each file, and keep the original as NAME.EXT.orig")
	addOptionFlags(cmd)
	return cmd
}

// A summary tells the user how a job goes.
type summary struct {
	out  io.Writer
	bar  *progressbar.ProgressBar // nil unless out is a terminal
	last batch.Outcome

	converted, unchanged, skipped, failed int
}

func newSummary(out io.Writer, inputs int) *summary {
	s := &summary{out: out}
	if file, ok := out.(*os.File); ok && inputs > 1 && term.IsTerminal(int(file.Fd())) {
		s.bar = progressbar.NewOptions(inputs, progressbar.OptionSetWriter(out), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(50*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	return s
}

func (s *summary) add(o batch.Outcome) {
	s.last = o
	for _, warning := range o.Warnings {
		s.say(o.Input, "warning: "+warning)
	}
	switch {
	case o.Err != nil:
		s.failed++
		s.say(o.Input, o.Err.Error())
	case o.Output == "":
		s.skipped++
	case o.Changed:
		s.converted++
	default:
		s.unchanged++
	}
	if s.bar != nil {
		_ = s.bar.Add(1) // a bar that cannot be drawn is no reason to stop
	}
}

func (s *summary) say(in batch.Input, message string) {
	if s.bar != nil {
		_ = s.bar.Clear()
	}
	fmt.Fprintf(s.out, "%s: %s\n", displayName(in.Path), printable(message))
}

func (s *summary) finish() error {
	switch total := s.converted + s.unchanged + s.skipped + s.failed; {
	case total > 1 || s.skipped > 0:
		fmt.Fprintf(s.out, "%d converted, %d needed no change, %d skipped, %d failed\n", s.converted, s.unchanged, s.skipped, s.failed)
	case s.failed > 0 || s.last.Output == batch.Stdio:
	case s.last.Changed:
		fmt.Fprintf(s.out, "wrote %s (%d cues, profile %s)\n", displayName(s.last.Output), s.last.Cues, s.last.Profile)
	default:
		fmt.Fprintf(s.out, "%s needed no change, and is the same as the original\n", displayName(s.last.Output))
	}
	if s.failed > 0 {
		return errReported
	}
	return nil
}

func displayName(path string) string {
	if path == batch.Stdio {
		return "standard input"
	}
	return printable(path)
}

// printable keeps a file's name from steering the terminal.
func printable(s string) string {
	if strings.ContainsFunc(s, unicode.IsControl) {
		return strconv.Quote(s)
	}
	return s
}
