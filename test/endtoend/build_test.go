package endtoend

import (
	"strings"
	"testing"
)

func TestSetupRefusesAnOldGo(t *testing.T) {
	s := newShell(t)
	for _, version := range []string{"go1.9.7", "go1.19.8", "go1.25.12"} {
		s.write(t, "go", "#!/bin/sh\necho go version "+version+" linux/amd64\n")
		s.expect(t, 1, `chmod +x go; PATH=$PWD:$PATH "$CHECKOUT/scripts/setup"`, "needs Go 1.", version)
	}
}

// withoutHDF5Package is the start of a script in which pkg-config knows every library but HDF5.
const withoutHDF5Package = `mkdir -p bin; unset HDF5_DIR
	printf '#!/bin/bash\n[[ $* != *hdf5* ]] && exec %q "$@"\n' "$(command -v pkg-config)" > bin/pkg-config
	chmod +x bin/*; PATH=$PWD/bin:$PATH
`

func TestHDF5IsFoundWithoutPkgConfig(t *testing.T) {
	s := newShell(t)
	const show = `make -s -C "$CHECKOUT" --eval 'show: ; @echo $(TAGS) $$CGO_CPPFLAGS $$CGO_LDFLAGS' show `
	s.run(t, `mkdir -p bin "my hdf5"/{include,lib64}; cd "my hdf5"; touch include/hdf5.h lib64/libhdf5.a
		echo '   Extra libraries: -lz -lm' > lib64/libhdf5.settings`)
	s.write(t, "bin/h5cc", "#!/bin/bash\nif [[ $* == *-c* ]]; then echo cc -O3 -I/h5/include -c any.c; else echo cc -O3 -L/h5/lib -lhdf5 -lz; fi\n")
	for arguments, wanted := range map[string][]string{
		"":                        {"hdf5flags", `"-I/h5/include"`, `"-L/h5/lib" "-Wl,-rpath,/h5/lib" "-lhdf5" "-lz"`},
		"HDF5_DIR=missing":        {"HDF5_DIR is ignored", "-L/h5/lib"},
		`HDF5_DIR="$PWD/my hdf5"`: {"hdf5flags", `my hdf5/include"`, `my hdf5/lib64" "-lhdf5" "-lz" "-lm"`},
	} {
		printed := s.run(t, withoutHDF5Package+show+arguments)
		for _, text := range wanted {
			if !strings.Contains(printed, text) {
				t.Errorf("make %s: missing %s in %s", arguments, text, printed)
			}
		}
	}
	s.write(t, "bin/h5cc", "#!/bin/sh\nexit 1\n")
	s.expect(t, 2, `PATH=$PWD/bin:$PATH; unset HDF5_DIR; make -s -C "$CHECKOUT" build PROGRAM="$PWD/dropflow"`, "HDF5 was not found")
}
