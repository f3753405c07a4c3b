package main

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func TestPackIsReproducible(t *testing.T) {
	var zips [2][]byte
	for i := range zips {
		dir := filepath.Join(t.TempDir(), "new folder")
		path, err := pack(dir)
		if err != nil || filepath.Dir(path) != dir {
			t.Fatalf("pack(%q) = %q, %v", dir, path, err)
		}
		if zips[i], err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.HasPrefix(zips[0], []byte("PK")) || !bytes.Equal(zips[0], zips[1]) {
		t.Error("two runs did not give the same zip")
	}
}
