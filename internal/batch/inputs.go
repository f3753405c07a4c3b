package batch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"subproxy/internal/fix"
	"subproxy/internal/formats"
)

// Stdio stands for standard input or output in the place of a path.
const Stdio = "-"

// fixedMark comes before the extension of a result that is written beside its input.
const fixedMark = ".fixed"

// An Input is a file to read, or an argument that names none.
type Input struct {
	Path string
	// Err says why Path cannot be read.
	Err error

	relative string // its place under an output folder
	found    bool   // in a folder or by a wildcard, rather than named
}

// Expand turns arguments into inputs: it walks folders, and matches wildcards,
// which Windows leaves to programs. It stays out of the folder except, if given.
func Expand(args []string, except string) []Input {
	var inputs []Input
	excepted, _ := os.Stat(except)
	for _, arg := range args {
		info, err := os.Stat(arg)
		switch {
		case arg == Stdio:
			inputs = append(inputs, Input{Path: Stdio, relative: "subtitle"})
		case err == nil && info.IsDir():
			inputs = append(inputs, walk(arg, "", excepted)...)
		case err == nil:
			inputs = append(inputs, Input{Path: arg, relative: filepath.Base(arg)})
		case strings.ContainsAny(arg, "*?"):
			inputs = append(inputs, match(arg, excepted)...)
		default:
			inputs = append(inputs, Input{Path: arg, Err: cause(err)})
		}
	}
	return withoutRepeats(inputs)
}

// match ignores case, as Windows does, and takes brackets literally, since
// release names are full of them.
func match(pattern string, excepted fs.FileInfo) (inputs []Input) {
	var glob strings.Builder
	firstWild := strings.LastIndexAny(pattern[:strings.IndexAny(pattern, "*?")], `/\`) + 1
	for i, r := range pattern {
		switch lower, upper := strings.ToLower(string(r)), strings.ToUpper(string(r)); {
		case r == '[':
			glob.WriteString("[[]")
		case lower != upper && i >= firstWild:
			glob.WriteString("[" + lower + upper + "]")
		default:
			glob.WriteRune(r)
		}
	}
	paths, _ := filepath.Glob(glob.String()) // a bad pattern matches nothing
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			inputs = append(inputs, walk(path, filepath.Base(path), excepted)...)
		} else {
			inputs = append(inputs, Input{Path: path, relative: filepath.Base(path), found: true})
		}
	}
	if len(paths) == 0 {
		return []Input{{Path: pattern, Err: errors.New("no file matches")}}
	}
	return inputs
}

func walk(root, under string, excepted fs.FileInfo) (inputs []Input) {
	// With a final separator, a link to a folder is followed. Links inside it are not.
	_ = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(root, path)
		hidden := relative != "." && strings.HasPrefix(filepath.Base(path), ".") // macOS leaves ._NAME.srt on sticks
		switch {
		case err != nil:
			inputs = append(inputs, Input{Path: path, Err: cause(err)})
		case entry.IsDir():
			// On Windows, the entry's own Info may lack what SameFile compares.
			if info, err := os.Stat(path); hidden || err == nil && relative != "." && os.SameFile(info, excepted) {
				return filepath.SkipDir
			}
		case !hidden && mayBeSubtitle(path) && entry.Type()&^fs.ModeSymlink == 0:
			inputs = append(inputs, Input{Path: path, relative: filepath.Join(under, relative), found: true})
		}
		return nil
	})
	if len(inputs) == 0 && under == "" {
		return []Input{{Path: root, Err: errors.New("the folder holds no subtitle files")}}
	}
	return inputs
}

// mayBeSubtitle accepts the extensions that are shared with other files too.
// Content settles it later.
func mayBeSubtitle(path string) bool {
	return formats.HasSubtitleExtension(path) || formats.TMPlayer.Fits(path) || formats.JSON.Fits(path) || formats.STL.Fits(path)
}

func withoutRepeats(inputs []Input) (distinct []Input) {
	seen := map[string]bool{}
	for _, in := range inputs {
		if key := absolute(in.Path); !seen[key] {
			seen[key], distinct = true, append(distinct, in)
		}
	}
	return distinct
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// isResult reports whether the input is named like the result of an earlier run.
func (in Input) isResult() bool {
	return strings.EqualFold(filepath.Ext(stem(in.Path)), fixedMark)
}

func stem(path string) string { return strings.TrimSuffix(path, filepath.Ext(path)) }

// IsBystander reports whether err only shows that a file which was found, not
// named, is one of the others that lie beside subtitles: notes, or pictures.
func (in Input) IsBystander(err error) bool {
	return in.found && (errors.Is(err, formats.ErrPictures) || errors.Is(err, fix.ErrNotSubtitle) && !formats.HasSubtitleExtension(in.Path))
}

// Read returns the input's content.
func (in Input) Read(stdin io.Reader) ([]byte, error) {
	switch {
	case in.Err != nil:
		return nil, in.Err
	case in.Path == Stdio:
		return fix.Read(stdin, -1)
	}
	file, err := os.Open(in.Path)
	if err != nil {
		return nil, cause(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, cause(err)
	}
	data, err := fix.Read(file, info.Size())
	return data, cause(err)
}

// cause strips the path from a file error, as every message starts with it anyway.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
