package field

import (
	"context"
	"io"

	"dropflow/internal/analysis/report"
	"dropflow/internal/output/folder"
	"dropflow/internal/text/csvfile"
)

func (t *Task) printTable(ctx context.Context, out io.Writer) error {
	w := csvfile.NewWriter(out)
	var header []any
	withParticles := false
	return t.eachFlow(ctx, func(_ report.Dated, f *flow) error {
		if header == nil {
			header, withParticles = []any{"x", "y", "u", "v", "pressure", "vorticity", "drop", "solid"}, f.hasParticles
			if withParticles {
				header = append(header, "particle")
			}
			if t.ofRun {
				header = append(header, "time")
			}
			_ = w.Write(header...) // a failed write fails the next one too
		}
		at := listed(t.request.Points)
		if t.request.Points == nil {
			at = newGrid(t.request.Grid, t.request.View, f.problem).places()
		}
		return f.evaluate(ctx, at, func(first int, samples []pointFlow) error {
			for i, s := range samples {
				z := at.point(first + i)
				row := []any{real(z), imag(z), real(s.velocity), imag(s.velocity), s.pressure, s.vorticity, s.drop, s.solid}
				if withParticles {
					row = append(row, s.particle)
				}
				row = append(row, f.time)
				if s.particle >= 0 {
					row[4] = nil
				}
				if s.solid >= 0 {
					row[4], row[5] = nil, nil
				}
				_ = w.Write(row[:len(header)]...) // Flush returns the first error
			}
			return w.Flush()
		})
	})
}

func (t *Task) saveTable(ctx context.Context) error {
	text, out := io.Pipe()
	defer func() { _ = text.Close() }() // ends the writer, if the disk failed first
	go func() { out.CloseWithError(t.printTable(ctx, out)) }()
	return folder.Replace(t.request.Output, text)
}
