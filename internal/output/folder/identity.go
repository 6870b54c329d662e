package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"

	"dropflow/internal/output/snapshotfile"
)

// Identify decides which run the folder is to hold. One that is resumed where the folder has saved
// files goes on as the folder's run. Any other is named by a digest of its job and of the snapshot
// that it sets out from, if source is not "". A random name would keep a job from repeating to the byte.
func (f *Folder) Identify(job []byte, source string, resumed bool) error {
	saved, err := listSaved(f.path)
	if err != nil {
		return err
	}
	if resumed && len(saved) > 0 {
		f.run = snapshotfile.FolderRun(f.path)
		return nil
	}
	digest := sha256.New()
	digest.Write(job)
	if source != "" {
		if err := copyFile(digest, source); err != nil {
			return err
		}
	}
	f.run = snapshotfile.RunID(hex.EncodeToString(digest.Sum(nil)[:8]))
	return nil
}

// Run returns what [Folder.Identify] decided.
func (f *Folder) Run() snapshotfile.RunID { return f.run }

func copyFile(to io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, file)
	return errors.Join(err, file.Close())
}
