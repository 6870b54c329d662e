package field

import (
	"context"
	"encoding/csv"
	"io"
	"slices"

	"dropflow/internal/analysis/measure"
	"dropflow/internal/analysis/report"
	"dropflow/internal/output/folder"
	"dropflow/internal/text/csvfile"
)

func (t *Task) printTable(ctx context.Context, out io.Writer) error {
	w := csv.NewWriter(out)
	header := []string{"x", "y", "u", "v", "pressure", "vorticity"}
	var kinds []measure.Kind // those of the first snapshot
	return t.eachFlow(ctx, func(f *flow) error {
		if kinds == nil {
			for _, kind := range f.kinds {
				kinds, header = append(kinds, kind), append(header, kind.String())
			}
			if t.ofRun {
				header = append(header, "time")
			}
			_ = w.Write(header) // a failed write fails the next one too
		}
		at := slices.Chunk(t.request.Points, batchSize)
		if t.request.Points == nil {
			at = newGrid(t.request.Grid, t.request.View, f.problem).batches
		}
		return f.evaluate(ctx, at, func(points []complex128, samples []measure.Sample) error {
			for i, s := range samples {
				z := points[i]
				row := append(make([]any, 0, len(header)+1), real(z), imag(z), real(s.Velocity), imag(s.Velocity), report.OrEmpty(s.Pressure), report.OrEmpty(s.Vorticity))
				for _, kind := range kinds {
					row = append(row, s.Inside.NumberAmong(kind))
				}
				_ = w.Write(csvfile.Record(append(row, f.time)[:len(header)]...)) // Error returns the first error
			}
			w.Flush()
			return w.Error()
		})
	})
}

func (t *Task) saveTable(ctx context.Context) error {
	text, out := io.Pipe()
	defer func() { _ = text.Close() }() // ends the writer, if the disk failed first
	go func() { out.CloseWithError(t.printTable(ctx, out)) }()
	return folder.Replace(t.request.Output, text)
}
