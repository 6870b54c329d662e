# docs/install.md describes these settings.
PREFIX ?= /usr/local
MPI    ?= openmpi
MPICC  ?= mpicc
PYTHON ?= /usr/bin/python3

ifeq ($(MPI),mpicc)
  TAGS := mpicc
  export CC := $(MPICC)
  LIBRARIES := $(shell $(MPICC) -show)
else ifeq ($(MPI),none)
  TAGS := nompi
else ifeq ($(MPI),openmpi)
  LIBRARIES := $(shell pkg-config --cflags --libs ompi-c 2>/dev/null)
else
  $(error MPI must be openmpi, mpicc or none, not '$(MPI)')
endif

# An HDF5 that comes from HDF5_DIR or h5cc reaches cgo through the environment.
find_hdf5 = $(shell HDF5_DIR='$(subst ','\'',$(HDF5_DIR))' scripts/hdf5-flags $(1))
HDF5_COMPILE := $(call find_hdf5,compile)
HDF5_LINK    := $(call find_hdf5,link)
ifneq ($(HDF5_LINK),)
  HDF5_TAG := hdf5flags
  TAGS += $(HDF5_TAG)
  export CGO_CPPFLAGS += $(HDF5_COMPILE)
  export CGO_LDFLAGS += $(HDF5_LINK)
endif

# Go's build cache does not notice when `module swap` brings other libraries. This makes it notice.
LIBRARIES += $(shell pkg-config --cflags --libs hdf5 fftw3 2>/dev/null)
export CGO_CPPFLAGS += -DDROPFLOW_LIBRARIES=$(firstword $(shell echo '$(LIBRARIES)' | cksum))
export CGO_ENABLED := 1
export PYTHON MPICC
# conda's pkg-config would look for libraries under it.
unexport PREFIX

PROGRAM := dropflow
RELEASE = dropflow-$(shell git describe --tags --always)
# The packages whose tests run ranks as goroutines.
RACED := ./parallel ./ewald ./internal/ranks/collectives ./internal/numerics/krylov ./internal/numerics/dissection ./internal/stokes/... ./internal/evolve/... ./internal/output/quantity ./internal/output/snapshotfile

.PHONY: build install uninstall dist clean lint test test-go test-race test-builds test-kernels test-python test-slow

build:
	@[ -n "$(HDF5_TAG)" ] || pkg-config --exists hdf5 || \
		{ echo "HDF5 was not found: set HDF5_DIR, put h5cc on PATH, or add the folder of hdf5.pc to PKG_CONFIG_PATH." >&2; exit 1; }
	go build -tags '$(TAGS)' -o "$(PROGRAM)" ./cmd/dropflow

# `sudo make install` often has no Go on its PATH; it then installs what `make` built.
install: $(if $(shell command -v go),build)
	install -d "$(DESTDIR)$(PREFIX)/bin" "$(DESTDIR)$(PREFIX)/share/bash-completion/completions"
	install -m 755 "$(PROGRAM)" "$(DESTDIR)$(PREFIX)/bin/dropflow"
	"$(DESTDIR)$(PREFIX)/bin/dropflow" completion bash >"$(DESTDIR)$(PREFIX)/share/bash-completion/completions/dropflow"

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/dropflow" "$(DESTDIR)$(PREFIX)/share/bash-completion/completions/dropflow"

# The last commit with its Go modules, for a machine without a network.
dist:
	rm -rf dist/$(RELEASE)
	mkdir -p dist
	git archive --prefix=$(RELEASE)/ HEAD | tar -x -C dist
	go -C dist/$(RELEASE) mod vendor
	tar -czf dist/$(RELEASE).tar.gz -C dist $(RELEASE)
	rm -rf dist/$(RELEASE)

clean:
	rm -rf dropflow dist

lint:
	scripts/lint

test: test-go test-race test-builds test-kernels test-python

# -count 1, since Go's cache does not see what the tests that build and run the program depend on.
test-go:
	go test -tags '$(TAGS)' -count 1 -timeout 30m ./...

test-race:
	go test -tags '$(TAGS)' -race -short $(RACED)

test-builds:
	go build -tags 'nompi $(HDF5_TAG)' -o /dev/null ./cmd/dropflow
	go test -tags nompi ./parallel

test-kernels:
	scripts/test-kernels

test-python: build
	cd python && "$(PYTHON)" -m pytest -q

test-slow:
	scripts/test-kernels --avx512
	go test -tags '$(TAGS) slow' -count 1 -timeout 3h ./...
