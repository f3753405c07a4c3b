// Pack writes the Kodi add-on's zip, and prints its path.
//
//	go run ./plugins/kodi/pack -o DIR
package main

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"subproxy/plugins/kodi"
)

func main() {
	dir := flag.String("o", "dist", "the `folder` to write to")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "pack: unexpected argument %q; name the folder with -o\n", flag.Arg(0))
		os.Exit(2)
	}
	path, err := pack(*dir)
	if err != nil {
		fmt.Fprintln(os.Stderr, "pack:", err)
		os.Exit(1)
	}
	fmt.Println(path)
}

func pack(dir string) (string, error) {
	name, err := kodi.ZipName()
	if err != nil {
		return "", err
	}
	var zip bytes.Buffer
	if err := kodi.WriteZip(&zip); err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	path := filepath.Join(dir, name)
	return path, os.WriteFile(path, zip.Bytes(), 0o644)
}
