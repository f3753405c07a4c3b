package batch

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"subproxy/internal/atomicfile"
)

// backupMark is added to the name of an original that is kept.
const backupMark = ".orig"

// replace puts result in the place of the file at input, under the name path,
// once the original is safe.
func replace(input, path string, original, result []byte) error {
	if path == input && bytes.Equal(original, result) {
		return nil
	}
	info, err := os.Stat(input)
	if err != nil {
		return err
	}
	if _, err := os.Lstat(path); path != input && err == nil {
		return fmt.Errorf("%s exists, and would be lost; move it away first", path)
	}
	if err := backUp(input, original, info.Mode().Perm()); err != nil {
		return err
	}
	if err := atomicfile.Write(path, result, info.Mode().Perm()); err != nil || path == input {
		return err
	}
	return os.Remove(input)
}

// backUp keeps what is at path as NAME.orig. If that holds something else, as
// after a second translation, it goes on to NAME.2.orig.
func backUp(path string, original []byte, perm fs.FileMode) error {
	for n, backup := 2, path+backupMark; ; n, backup = n+1, fmt.Sprintf("%s.%d%s", path, n, backupMark) {
		kept, err := os.ReadFile(backup)
		if errors.Is(err, fs.ErrNotExist) {
			return atomicfile.Write(backup, original, perm)
		}
		if err != nil || bytes.Equal(kept, original) {
			return err
		}
	}
}

// WriteKeepingOriginal writes a file. Another that is in its place is kept as --in-place would.
func WriteKeepingOriginal(path string, data []byte) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return atomicfile.Write(path, data, 0o666)
	}
	original, err := Input{Path: path}.Read(nil)
	if err != nil {
		return fmt.Errorf("%s is in the way: %w", path, err)
	}
	return replace(path, path, original, data)
}
