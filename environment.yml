# Everything that dropflow builds and runs with, for a machine where you are not root.
name: dropflow
channels:
  - conda-forge
  - nodefaults
dependencies:
  - go=1.26
  - c-compiler
  - make
  - pkg-config
  - hdf5
  - fftw
  - openmpi
