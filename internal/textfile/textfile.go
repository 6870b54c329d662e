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
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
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

// Decode returns UTF-8, UTF-16 or Windows-1252 text as UTF-8, with "\n" for every kind of line end
// and no byte-order mark.
func Decode(data []byte) (string, error) {
	if source := encodingOf(data); source != nil {
		var err error
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	}
	data = bytes.TrimRight(data, "\x00\x1a") // padding, and the end-of-file mark of DOS
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("not a text file")
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data)), nil
}

// encodingOf returns nil for UTF-8. Without a mark, UTF-16 shows in the zero byte of its first character.
func encodingOf(data []byte) encoding.Encoding {
	switch {
	case len(data) >= 2 && (string(data[:2]) == "\xff\xfe" || data[0] != 0 && data[1] == 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(data) >= 2 && (string(data[:2]) == "\xfe\xff" || data[0] == 0 && data[1] != 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

// Excerpt shortens text that a message quotes.
func Excerpt(text string) string {
	const longest = 60
	if runes := []rune(text[:min(len(text), 4*longest+4)]); len(runes) > longest {
		return string(runes[:longest]) + "…"
	}
	return text
}
