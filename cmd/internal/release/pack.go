package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
)

// pack returns the files as the kind of archive that is usual on a system.
func pack(files fs.FS, goos string) (extension string, archive []byte, err error) {
	var buffer bytes.Buffer
	if goos == "windows" {
		w := zip.NewWriter(&buffer)
		err = errors.Join(w.AddFS(files), w.Close())
		return ".zip", buffer.Bytes(), err
	}
	compressed := gzip.NewWriter(&buffer)
	w := tar.NewWriter(compressed)
	err = errors.Join(w.AddFS(files), w.Close(), compressed.Close())
	return ".tar.gz", buffer.Bytes(), err
}
