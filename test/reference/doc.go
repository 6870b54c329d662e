// Package reference holds tests only: whole jobs against an independent solver's answers, and
// against themselves when moved or scaled.
//
// In testdata, NAME.toml is a job and NAME.json its answer from a solver that uses single layers,
// the trapezoid rule and closed-form periodic Stokeslets. An answer's accuracy bounds the absolute
// error of its numbers, judged from two resolutions. Its drops are sampled in a parameter of their
// own, so curves are compared at nearest points.
package reference
