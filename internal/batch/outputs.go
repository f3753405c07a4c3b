package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"subproxy/internal/fix"
	"subproxy/internal/formats"
)

// extension returns the extension of an input's result: its own, unless the format changes.
func (j *Job) extension(in Input, report fix.Report) string {
	if report.NeedsNewExtension(in.Path, j.options) || in.Path == Stdio && report.OutputFormat != "" {
		return report.OutputFormat.Extension()
	}
	return filepath.Ext(in.Path)
}

// isMisnamed reports whether a result is written under another format's extension.
func isMisnamed(path string, in Input, report fix.Report) bool {
	if report.OutputFormat == "" { // the profile is off
		return formats.HasSubtitleExtension(in.Path) && !strings.EqualFold(filepath.Ext(path), filepath.Ext(in.Path))
	}
	return formats.HasSubtitleExtension(path) && !report.OutputFormat.Fits(path)
}

func (j *Job) outputPath(in Input, extension string) string {
	switch j.place {
	case beside:
		return stem(in.Path) + fixedMark + extension
	case inPlace:
		return stem(in.Path) + extension
	case toFolder:
		return filepath.Join(j.output, stem(in.relative)+extension)
	case toFile:
		return j.output
	default:
		return Stdio
	}
}

// An outputPlan knows who means to write where, before anything is written, so
// that the outcome of a clash does not depend on which input comes first.
type outputPlan struct {
	writers map[string][]string
	inputs  map[string]bool
	inPlace bool
}

func (j *Job) planOutputs() outputPlan {
	plan := outputPlan{writers: map[string][]string{}, inputs: map[string]bool{}, inPlace: j.place == inPlace}
	to, _ := formats.Parse(j.options[fix.ToOption]) // empty if the format stays
	byOutput := map[string][]Input{}
	for _, in := range j.Inputs {
		if in.Err != nil || j.skips(in) {
			continue
		}
		expected := fix.Report{OutputFormat: to}
		if to == "" && formats.STL.Fits(in.Path) {
			expected.OutputFormat = formats.SRT
		}
		key := pathKey(j.outputPath(in, j.extension(in, expected)))
		byOutput[key], plan.inputs[pathKey(in.Path)] = append(byOutput[key], in), true
	}
	for key, inputs := range byOutput {
		for _, in := range inputs {
			if len(inputs) == 1 || !j.isBystander(in) {
				plan.writers[key] = append(plan.writers[key], in.Path)
			}
		}
	}
	return plan
}

// isBystander looks into a file: film.txt is no rival of film.srt if it only holds notes.
func (j *Job) isBystander(in Input) bool {
	data, err := in.Read(j.Stdin)
	if err == nil {
		_, err = fix.Inspect("", data, j.options)
	}
	return in.IsBystander(err)
}

// check refuses an output that would overwrite another, or an input.
func (p outputPlan) check(in Input, path string) error {
	key := pathKey(path)
	for _, other := range p.writers[key] {
		if other != in.Path {
			return fmt.Errorf("it would be written to %s, and so would %s; convert them to different folders", path, other)
		}
	}
	if !p.inPlace && (p.inputs[key] || isSameFile(in.Path, path)) {
		return fmt.Errorf("the output %s is an input too; use --in-place, which keeps the original", path)
	}
	return nil
}

// pathKey ignores case, as USB sticks, Windows and macOS do.
func pathKey(path string) string { return strings.ToLower(absolute(path)) }

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
