// Package batch converts files and folders for the command line.
package batch

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"subproxy/internal/atomicfile"
	"subproxy/internal/fix"
	"subproxy/internal/formats"
)

// A Job converts its inputs with one set of options.
type Job struct {
	Inputs []Input
	Stdin  io.Reader
	Stdout io.Writer

	options fix.Options
	place   placement
	output  string
}

// placement is where results go.
type placement uint8

const (
	beside placement = iota
	inPlace
	toStdout
	toFile
	toFolder
)

// New plans a job. output is a file, a folder, Stdio or empty. An error means
// that the arguments do not go together.
func New(args []string, output string, replace bool, options fix.Options) (*Job, error) {
	j := &Job{Inputs: Expand(args, output), options: options, output: output}
	info, err := os.Stat(output)
	isFolder := err == nil && info.IsDir() || output != "" && os.IsPathSeparator(output[len(output)-1])
	isSingle := len(j.Inputs) == 1 && !j.Inputs[0].found
	readsStdin := slices.Contains(args, Stdio)
	named, unknownExtension := formats.Parse(filepath.Ext(output))

	switch {
	case replace && output != "":
		return nil, errors.New("--in-place and --output do not go together")
	case readsStdin && (replace || len(args) > 1):
		return nil, errors.New("standard input (-) has to be the only input, and cannot be changed in place")
	case replace:
		j.place = inPlace
	case output == Stdio, output == "" && readsStdin:
		j.place = toStdout
	case output == "":
		j.place = beside
	case isFolder, !isSingle && unknownExtension != nil && err != nil:
		j.place = toFolder
	default:
		j.place = toFile
		// A name that fits the input's own, such as .sub for SubViewer, asks for no change.
		if unknownExtension == nil && (named != formats.MicroDVD || !named.Fits(j.Inputs[0].Path)) {
			j.options = options.Over(fix.Options{fix.ToOption: string(named)})
		}
	}
	if (j.place == toFile || j.place == toStdout) && len(j.Inputs) > 1 {
		return nil, fmt.Errorf("%d inputs cannot share the output %s; give a folder instead", len(j.Inputs), output)
	}
	return j, nil
}

// An Outcome is what became of one input.
type Outcome struct {
	Input Input
	fix.Report
	// Output is where the result went. It is empty if the input failed or was skipped.
	Output string
	// Err is why the input failed.
	Err error
}

// Run converts all inputs on every core, and reports each outcome, one at a time.
func (j *Job) Run(report func(Outcome)) {
	outputs := j.planOutputs()
	var group errgroup.Group
	var reporting sync.Mutex
	// More workers than cores, so that waiting for the disk leaves none idle.
	group.SetLimit(2 * runtime.GOMAXPROCS(0))
	for _, in := range j.Inputs {
		group.Go(func() error {
			outcome := Outcome{Input: in}
			if !j.skips(in) {
				outcome.Err = j.convert(&outcome, outputs)
			}
			if in.IsBystander(outcome.Err) {
				outcome.Err = nil
			}
			reporting.Lock()
			defer reporting.Unlock()
			report(outcome)
			return nil
		})
	}
	_ = group.Wait() // failures are outcomes
}

// skips passes over the results of earlier runs, unless one is asked for by
// itself. A shell's wildcard hands them over just as a folder does.
func (j *Job) skips(in Input) bool { return in.isResult() && (in.found || len(j.Inputs) > 1) }

func (j *Job) convert(o *Outcome, outputs outputPlan) error {
	data, err := o.Input.Read(j.Stdin)
	if err != nil {
		return err
	}
	result, err := fix.Fix(data, j.options)
	if err != nil {
		return err
	}
	o.Report = result.Report
	path := j.outputPath(o.Input, j.extension(o.Input, result.Report))
	if j.place == toFile && isMisnamed(path, o.Input, result.Report) {
		o.Warnings = append(o.Warnings, "the extension of "+path+" does not fit what is written to it")
	}
	if j.place == toStdout {
		_, err = j.Stdout.Write(result.Data)
	} else if err = outputs.check(o.Input, path); err == nil {
		err = j.write(o.Input, path, data, result.Data)
	}
	if err == nil {
		o.Output = path
	}
	return err
}

func (j *Job) write(in Input, path string, original, result []byte) error {
	switch j.place {
	case toFolder:
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
	case inPlace:
		return replace(in.Path, path, original, result)
	}
	return atomicfile.Write(path, result, 0o666)
}
