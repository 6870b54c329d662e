package snapshot

import (
	"reflect"
	"testing"

	"dropflow/internal/model"
	"dropflow/internal/output/quantity"
)

// Fields are filled by their tags, so one that matches no quantity would silently stay 0.
func TestEveryFieldHasItsQuantity(t *testing.T) {
	filled := func(table quantity.Table) quantity.Table {
		for i := range table {
			table[i].Numbers = []float64{1, 1, 1, 1}
		}
		return table
	}
	var summary Summary
	for _, domain := range []model.DomainKind{model.Box, model.Channel, model.Sheared, model.Plane} {
		stored := quantity.Summary{
			System: filled(quantity.System(domain)), PerSolid: filled(quantity.PerSolid()), Domain: domain, Surfactant: true, StopReason: "end",
		}
		stored.Fill(&summary)
	}
	drop := quantity.Structs[Drop](filled(append(quantity.PerDrop(true, true, nil), quantity.Counts("points", 0, nil))))[0]
	particle := quantity.Structs[Particle](filled(quantity.PerParticle(nil)))[0]
	particle.Position = [][2]float64{{}} // it is no quantity
	for _, value := range []any{summary, drop, particle} {
		for field, v := range reflect.ValueOf(value).Fields() {
			if v.IsZero() {
				t.Errorf("no quantity fills %T.%s", value, field.Name)
			}
		}
	}
}
