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

// knownLabels has the words and the symbol of each quantity that has one in the field, or in the manual.
var knownLabels = map[string]label{
	"time":                     {words: "time", symbol: "t"},
	"capillary":                {words: "capillary number", symbol: "Ca"},
	"relative_viscosity":       {words: "relative viscosity", symbol: "η" + drawing.Subscript("r")},
	"normal_stress_difference": {words: "normal stress difference", symbol: "N" + drawing.Subscript("1")},
	"storage_modulus":          {words: "storage modulus", symbol: "G′"},
	"loss_modulus":             {words: "loss modulus", symbol: "G″"},
	"omega":                    {words: "angular frequency", symbol: "ω"},
	"constants.omega":          {words: "angular frequency", symbol: "ω"},
	"strain":                   {words: "strain", symbol: "γ"},
	"strain_amplitude":         {words: "strain amplitude", symbol: "γ" + drawing.Subscript("0")},
	"area_fraction":            {words: "area fraction", symbol: "φ"},
	"deformation":              {words: "deformation", symbol: "D"},
	"mean_deformation":         {words: "mean deformation"},
	"max_deformation":          {words: "largest deformation"},
	"min_gap":                  {words: "narrowest gap"},
	"min_neck":                 {words: "narrowest neck"},
	"drop_count":               {words: "number of drops"},
	"count":                    {words: "number of drops"},
	"viscosity_ratio":          {words: "viscosity ratio", symbol: "λ"},
	"flow_rate":                {words: "flow rate", symbol: "Q"},
	"surfactant.peclet":        {words: "Péclet number", symbol: "Pe"},
	"surfactant.elasticity":    {words: "elasticity", symbol: "E"},
	"lag":                      {words: "lag", symbol: "τ"},
	"msd_y":                    {words: "mean square displacement in y"},
	"radius":                   {words: "radius", symbol: "R"},
	"drop_stress":              {words: "drops’ stress", symbol: "Σ"},
	"pressure_gradient":        {words: "pressure gradient", symbol: "G"},
	"velocity_gradient":        {words: "velocity gradient", symbol: "A"},
	"velocity":                 {words: "velocity", symbol: "u"},
}

var (
	component = regexp.MustCompile(`^(.+)_([xy]{1,2})$`)
	ofSolid   = regexp.MustCompile(`^(force|torque|contact_force)_(\d+)$`)
	ofGroup   = regexp.MustCompile(`^(area_fraction|msd_y|count)_(.+)$`)
)

// labelOf returns the label of a column of a report, or of a swept key.
func labelOf(column string) label {
	if l, found := knownLabels[strings.TrimPrefix(column, "flow.")]; found {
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
