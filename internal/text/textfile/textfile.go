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
func Read(path string, megabytes int) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(file, int64(megabytes)<<20+1))
		_ = file.Close() // it was only read
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", path, cause.Err)
	}
	if len(data) > megabytes<<20 {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, megabytes)
	}
	return data, err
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

// Abridged lists the first few of many items, for a message.
func Abridged[T any](items []T) string {
	const most = 5
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, fmt.Sprint(item))
	}
	if len(items) > most {
		words = append(words, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(words, ", ")
}
