package folder

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// unfinishedPrefix starts the name of a file that is being written.
const unfinishedPrefix = ".unfinished-"

func isUnfinished(name string) bool { return strings.HasPrefix(name, unfinishedPrefix) }

// Aside returns a new name under which to write a file that is to be renamed to path.
func Aside(path string) string {
	return filepath.Join(filepath.Dir(path), unfinishedPrefix+rand.Text()[:8]+"-"+filepath.Base(path))
}

// Replace makes a file appear whole, or leaves what was there.
func Replace(path string, content io.Reader) error {
	aside, err := writeAside(path, content)
	if err != nil {
		return err
	}
	return Place(aside, path)
}

// Place renames a file that was written aside to its path, or else removes it.
func Place(aside, path string) error {
	err := os.Rename(aside, path)
	if err != nil {
		_ = os.Remove(aside)
	}
	return err
}

func writeAside(path string, content io.Reader) (string, error) {
	file, err := os.Create(Aside(path))
	if err != nil {
		return "", err
	}
	if _, err = io.Copy(file, content); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(file.Name())
	}
	return file.Name(), err
}

// withFile opens a file for reading, calls use and closes it.
func withFile(path string, use func(*os.File) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(file), file.Close())
}

func copyTo(w io.Writer, path string) error {
	return withFile(path, func(file *os.File) error {
		_, err := io.Copy(w, file)
		return err
	})
}

// flush syncs a file, or the names in a folder where the file system can.
func flush(path string) error {
	err := withFile(path, (*os.File).Sync)
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}

// unlessMissing takes a file that does not exist for no error.
func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// IsFull reports whether err comes from a full disk, a quota or a limit on the size of files.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}
