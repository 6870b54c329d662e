package plot

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"dropflow/internal/analysis/drawing"
	"dropflow/internal/analysis/report"
)

// A label is a column's name in print.
type label struct {
	words, symbol string
	group         string // that the column is of
}

func (l label) String() string {
	text := strings.TrimSpace(l.words + " " + l.symbol)
	if l.group != "" {
		text += ", " + l.group
	}
	return text
}

func (l label) short() string { return cmp.Or(l.symbol, l.words) }

// jointLabel names an axis for several columns, which the legend names in full.
func jointLabel(columns []string) string {
	const longest = 50 // characters that fit along the axis
	var full, short []string
	for _, column := range columns {
		l := labelOf(column)
		l.group = ""
		if !slices.Contains(full, l.String()) {
			full, short = append(full, l.String()), append(short, l.short())
		}
	}
	joined := strings.Join(short, ", ")
	switch {
	case len(columns) == 1:
		return labelOf(columns[0]).String()
	case len(full) == 1:
		return full[0]
	case len([]rune(joined)) <= longest:
		return joined
	}
	return ""
}

// known returns the words and the symbol of a quantity that has one in the field, or in the manual.
func known(name string) (l label, found bool) {
	sub := drawing.Subscript
	switch name {
	case "time":
		l = label{words: "time", symbol: "t"}
	case "capillary", "flow.capillary":
		l = label{words: "capillary number", symbol: "Ca"}
	case "relative_viscosity":
		l = label{words: "relative viscosity", symbol: "η" + sub("r")}
	case "normal_stress_difference":
		l = label{words: "normal stress difference", symbol: "N" + sub("1")}
	case "storage_modulus":
		l = label{words: "storage modulus", symbol: "G′"}
	case "loss_modulus":
		l = label{words: "loss modulus", symbol: "G″"}
	case "omega", "constants.omega":
		l = label{words: "angular frequency", symbol: "ω"}
	case "strain":
		l = label{words: "strain", symbol: "γ"}
	case "strain_amplitude":
		l = label{words: "strain amplitude", symbol: "γ" + sub("0")}
	case "area_fraction":
		l = label{words: "area fraction", symbol: "φ"}
	case "deformation":
		l = label{words: "deformation", symbol: "D"}
	case "mean_deformation":
		l = label{words: "mean deformation"}
	case "max_deformation":
		l = label{words: "largest deformation"}
	case "min_gap":
		l = label{words: "narrowest gap"}
	case "min_neck":
		l = label{words: "narrowest neck"}
	case "drop_count", "count":
		l = label{words: "number of drops"}
	case "viscosity_ratio":
		l = label{words: "viscosity ratio", symbol: "λ"}
	case "flow_rate", "flow.flow_rate":
		l = label{words: "flow rate", symbol: "Q"}
	case "surfactant.peclet":
		l = label{words: "Péclet number", symbol: "Pe"}
	case "surfactant.elasticity":
		l = label{words: "elasticity", symbol: "E"}
	case "lag":
		l = label{words: "lag", symbol: "τ"}
	case "msd_y":
		l = label{words: "mean square displacement in y"}
	case "radius":
		l = label{words: "radius", symbol: "R"}
	case "drop_stress":
		l = label{words: "drops’ stress", symbol: "Σ"}
	case "pressure_gradient", "flow.pressure_gradient":
		l = label{words: "pressure gradient", symbol: "G"}
	case "velocity_gradient":
		l = label{words: "velocity gradient", symbol: "A"}
	case "velocity":
		l = label{words: "velocity", symbol: "u"}
	default:
		return l, false
	}
	return l, true
}

var (
	component = regexp.MustCompile(`^(.+)_([xy]{1,2})$`)
	ofSolid   = regexp.MustCompile(`^(force|torque|contact_force)_(\d+)$`)
	ofGroup   = regexp.MustCompile(`^(area_fraction|msd_y|count)_(.+)$`)
)

// labelOf returns the label of a column of a report, or of a swept key.
func labelOf(column string) label {
	if l, found := known(column); found {
		return l
	}
	if stem, isError := strings.CutSuffix(column, report.ErrorSuffix); isError {
		return label{words: "error in " + labelOf(stem).String()}
	}
	if match := ofGroup.FindStringSubmatch(column); match != nil {
		l := labelOf(match[1])
		l.group = match[2]
		return l
	}
	if match := ofSolid.FindStringSubmatch(column); match != nil {
		return label{words: labelOf(match[1]).words + " on solid " + match[2]}
	}
	if name, isConstant := strings.CutPrefix(column, "constants."); isConstant {
		return label{words: name}
	}
	column = strings.TrimPrefix(column, "flow.")
	if strings.Contains(column, ".") { // a key, which says of which body it is
		return label{words: column}
	}
	if match := component.FindStringSubmatch(column); match != nil {
		l := labelOf(match[1])
		if l.symbol == "" {
			return label{words: l.words + ", " + match[2]}
		}
		l.symbol += drawing.Subscript(match[2])
		return l
	}
	return label{words: strings.ReplaceAll(column, "_", " ")}
}
