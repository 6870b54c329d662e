// Package wholerun holds tests only: whole runs, held to what docs/time-stepping.md promises of the tolerance.
//
// A campaign of seeded random jobs is held against runs that are a hundred times tighter. Each job in testdata is an
// awkward one whose right result is known.
package wholerun
