package parallel

import (
	"testing"
)

func TestStartWithoutLauncherIsAlone(t *testing.T) {
	comm, err := Start()
	if err != nil || comm.Size() != 1 || comm.link != nil || Cores() < 1 {
		t.Errorf("got %+v, %v, with %d cores", comm, err, Cores())
	}
}
