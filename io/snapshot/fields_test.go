package snapshot

import (
	"reflect"
	"testing"

	"dropflow/internal/output/quantity"
)

// Fields are filled by their names, so one that matches no quantity would silently stay 0.
func TestEveryFieldHasItsQuantity(t *testing.T) {
	filled := func(table quantity.Table) quantity.Table {
		for i := range table {
			table[i].Numbers = []float64{1, 1, 1, 1}
		}
		return table
	}
	var summary Summary
	for _, channel := range []bool{false, true} {
		stored := quantity.Summary{
			System: filled(quantity.System(channel)), PerSolid: filled(quantity.PerSolid()), Channel: channel, Surfactant: true, StopReason: "end",
		}
		stored.Fill(&summary)
	}
	for _, stored := range []quantity.Summary{{Unbounded: true}, {Sheared: true}, {Sheared: true, Unbounded: true}} {
		stored.System, stored.Channel, stored.Surfactant, stored.StopReason = filled(stored.WithAmbient(quantity.System(false))), true, true, "end"
		stored.Fill(&summary)
	}
	var drop Drop
	append(filled(quantity.PerDrop(true)), quantity.PointCounts([]int{0, 64})).Fill(&drop, 0)
	for _, value := range []any{summary, drop} {
		for field, v := range reflect.ValueOf(value).Fields() {
			if v.IsZero() {
				t.Errorf("no quantity fills %T.%s", value, field.Name)
			}
		}
	}
}
