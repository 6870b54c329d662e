// Package textfile reads text files as editors and spreadsheets really save them.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Read returns the bytes of a file of at most the given number of megabytes.
func Read(path string, megabytes int) ([]byte, error) {
	data, err := readStart(path, int64(megabytes)<<20+1)
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	if len(data) > megabytes<<20 {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, megabytes)
	}
	return data, nil
}

func readStart(path string, length int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, length))
	return data, errors.Join(err, file.Close())
}

// Decode returns text as UTF-8, with "\n" for every kind of line end and no byte-order mark. The text
// is UTF-16 if its mark says so, and otherwise UTF-8. Other bytes become U+FFFD, which does no harm
// in a comment, a title or a header.
func Decode(data []byte) (string, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(unicode.UTF8.NewDecoder()), data)
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("not a text file, or UTF-16 without a byte-order mark; save it as text in UTF-8")
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data)), nil
}

// Excerpt shortens text that a message quotes.
func Excerpt(text string) string {
	const longest = 60
	if runes := []rune(text[:min(len(text), 4*longest+4)]); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return text
}
