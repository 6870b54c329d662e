package plot

import (
	"maps"
	"testing"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/report"
)

func TestCasesThatEndedOtherwiseGetARemark(t *testing.T) {
	type cases = map[string]string
	for _, c := range []struct {
		reasons, want cases
		means         bool
	}{
		{reasons: cases{"a": "steady", "b": "deformation", "c": "deformation", "d": "end"},
			want: cases{"b": "stopped by deformation", "c": "stopped by deformation", "d": "not steady at the end"}},
		{reasons: cases{"a": "steady", "b": "end", "c": "gap"}, means: true, want: cases{"c": "stopped by gap"}},
		{reasons: cases{"a": "end", "b": "", "c": "wall_time", "d": "failed"}, want: cases{"b": "unfinished", "c": "unfinished", "d": "failed"}},
		{reasons: cases{"a": "gap", "b": "gap", "c": "neck"}, want: cases{"c": "stopped by neck"}},
		{reasons: cases{"a": "failed", "b": "failed"}, want: cases{"a": "failed", "b": "failed"}},
	} {
		if got := remarksOn(c.reasons, c.means); !maps.Equal(got, c.want) {
			t.Errorf("%v give %v, want %v", c.reasons, got, c.want)
		}
	}
}

func TestCaseWithoutDropsAddsNoLine(t *testing.T) {
	c := chart{Options: Options{Drops: true, Columns: []string{"area"}}, x: "flow.capillary",
		splitters: []string{"drop"}, acrossCases: true, position: map[string]int{}}
	c.add(report.Row{{Name: "flow.capillary", Value: "0.1"}, {Name: "drop", Value: 0}, {Name: "area", Value: 2.0}})
	c.add(report.Row{{Name: "flow.capillary", Value: "0.2"}, {Name: "drop"}, {Name: "area"}})
	if len(c.series) != 1 || c.series[0].Name != "drop 0" {
		t.Errorf("the lines are %+v", c.series)
	}
}

func TestLabels(t *testing.T) {
	for column, want := range map[string]string{
		"flow.capillary":         "capillary number Ca",
		"drop_stress_xy":         "drops’ stress Σ" + drawing.Subscript("xy"),
		"contact_force_12_y":     "contact force on solid 12, y",
		"area_fraction_cells_x":  "area fraction φ, cells_x",
		"drop.0.viscosity_ratio": "drop.0.viscosity_ratio",
		"constants.my_gap":       "my_gap",
		"loss_modulus_error":     "error in loss modulus G″",
	} {
		if got := labelOf(column).String(); got != want {
			t.Errorf("%s is labelled %q, want %q", column, got, want)
		}
	}
	if got := jointLabel([]string{"storage_modulus", "loss_modulus"}); got != "G′, G″" {
		t.Errorf("the moduli are labelled %q", got)
	}
}
