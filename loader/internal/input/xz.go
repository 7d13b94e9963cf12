package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
)

// openXZ makes two checks that the library leaves out: it would allocate any
// window that a header asks for, and take a file cut between blocks as whole.
func openXZ(r *bufio.Reader) (io.Reader, error) {
	const (
		filtersFrom, filtersTo = 14, 36 // in the first block's header
		lzma2                  = "\x21\x01"
	)
	head, _ := r.Peek(filtersTo) // the library reports a file this short
	if _, size, found := bytes.Cut(head[min(len(head), filtersFrom):], []byte(lzma2)); found && len(size) > 0 && size[0] <= 40 {
		if err := Window.Check((2 | int(size[0])&1) << (size[0]/2 + 11)); err != nil {
			return nil, err
		}
	}
	source := &xzSource{r: r}
	plain, err := xz.NewReader(bufio.NewReaderSize(source, bufferSize))
	return &xzReader{plain, source}, err
}

// An xzSource remembers the last two bytes that were not padding.
type xzSource struct {
	r    io.Reader
	last []byte
}

func (s *xzSource) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	s.last = append(s.last, data[max(0, len(data)-2):]...)
	s.last = s.last[max(0, len(s.last)-2):]
	return n, err
}

type xzReader struct {
	plain  io.Reader
	source *xzSource
}

func (x *xzReader) Read(p []byte) (int, error) {
	n, err := x.plain.Read(p)
	if errors.Is(err, io.EOF) && string(x.source.last) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}
