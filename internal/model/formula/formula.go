// Package formula evaluates the arithmetic expressions of job files, all in floating point.
package formula

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// Limits on one expression.
const (
	MaxLength  = 20_000
	MaxNesting = 100
)

// Formula is a function of at most two variables.
type Formula struct {
	term
	Cost     int       // the operations in one evaluation
	Constant bool      // it uses no variable
	Uses     Constants // those that it names
}

// A term is a part of an expression: its value at a point, and its bounds for those of the first variable.
type term struct {
	At   function
	over func(variable Bounds) Bounds
}

type function = func(first, second float64) float64

func constant(value float64) term {
	return term{func(_, _ float64) float64 { return value }, func(Bounds) Bounds { return spanning(value) }}
}

// Number returns the formula that is always value.
func Number(value float64) *Formula { return &Formula{term: constant(value), Cost: 1, Constant: true} }

// Constants are numbers that expressions may name.
type Constants map[string]float64

// CheckName returns why a constant cannot have a name, or nil.
func CheckName(name string) error {
	_, isBuiltIn := builtInConstants[name]
	if isBuiltIn || slices.Contains([]string{"t", "x", "y", "s"}, name) || unaryFunctions[name] != nil || binaryFunctions[name] != nil {
		return errors.New("this name has a meaning in expressions already; choose another")
	}
	f, err := Constants{name: 1}.Parse(name)
	if err != nil || len(f.Uses) == 0 {
		return errors.New("a name is a letter and then letters, digits or _, and is no word of logic such as in, or, not, if or true")
	}
	return nil
}

// Parse compiles an expression in the named variables.
func Parse(text string, variables ...string) (*Formula, error) {
	return Constants{}.Parse(text, variables...)
}

// Parse compiles an expression in the named variables and these constants.
func (constants Constants) Parse(text string, variables ...string) (*Formula, error) {
	text = strings.NewReplacer("−", "-", "π", "pi", "×", "*", "\u00a0", " ").Replace(text)
	if err := checkCharacters(text); err != nil {
		return nil, err
	}
	tree, err := parser.Parse(text)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		return nil, fmt.Errorf("%s at character %d", syntax.Message, syntax.From+1)
	} else if err != nil {
		return nil, err
	}
	c := compiler{variables: variables, constants: constants, result: Formula{Constant: true, Uses: Constants{}}}
	if c.result.term, err = c.compile(tree.Node); err != nil {
		return nil, err
	}
	return &c.result, nil
}

// checkCharacters keeps out the rest of the parser's language, such as comments, strings and logic.
func checkCharacters(text string) error {
	switch {
	case strings.TrimSpace(text) == "":
		return errors.New("it is empty")
	case len(text) > MaxLength:
		return fmt.Errorf("it has %d characters; the limit is %d", len(text), MaxLength)
	case strings.Contains(text, "//") || strings.Contains(text, "/*"):
		return errors.New("an operator follows /")
	}
	depth := 0
	for _, r := range text {
		switch {
		case r == '(':
			if depth++; depth > MaxNesting {
				return fmt.Errorf("its brackets nest deeper than the limit of %d", MaxNesting)
			}
		case r == ')':
			depth--
		case (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && !strings.ContainsRune("0123456789_.,+-*/^ \t\n", r):
			return fmt.Errorf("%q is not allowed; the operators are + - * / ^", r)
		}
	}
	return nil
}

type compiler struct {
	variables []string
	constants Constants
	result    Formula
}

var errNotArithmetic = errors.New("only numbers, + - * / ^ and functions are allowed")

func (c *compiler) compile(node ast.Node) (term, error) {
	c.result.Cost++
	switch n := node.(type) {
	case *ast.IntegerNode:
		return constant(float64(n.Value)), nil
	case *ast.FloatNode:
		return constant(n.Value), nil
	case *ast.IdentifierNode:
		return c.name(n.Value)
	case *ast.UnaryNode:
		return c.operation(n.Operator, &ast.IntegerNode{}, n.Node)
	case *ast.BinaryNode:
		return c.operation(n.Operator, n.Left, n.Right)
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee.Value, n.Arguments)
		}
	}
	return term{}, errNotArithmetic
}

func (c *compiler) name(name string) (term, error) {
	if k := slices.Index(c.variables, name); k >= 0 {
		c.result.Constant = false
		values := [2]function{func(first, _ float64) float64 { return first }, func(_, second float64) float64 { return second }}
		return term{values[k], func(variable Bounds) Bounds { return variable }}, nil
	}
	if value, known := builtInConstants[name]; known {
		return constant(value), nil
	}
	if value, known := c.constants[name]; known {
		c.result.Uses[name] = value
		return constant(value), nil
	}
	known := slices.Concat(c.variables, []string{"pi", "e"}, slices.Sorted(maps.Keys(c.constants)))
	return term{}, fmt.Errorf("unknown name %q; here you can use %s", name, strings.Join(known, ", "))
}

func (c *compiler) operation(operator string, left, right ast.Node) (term, error) {
	first, errFirst := c.compile(left)
	second, errSecond := c.compile(right)
	f, g, err := first.At, second.At, cmp.Or(errFirst, errSecond)
	over := func(variable Bounds) Bounds {
		a, b := first.over(variable), second.over(variable)
		return encloseBinary(operator, a, b).brokenIf(a.Broken || b.Broken)
	}
	switch operator {
	case "+":
		return term{func(a, b float64) float64 { return f(a, b) + g(a, b) }, over}, err
	case "-":
		return term{func(a, b float64) float64 { return f(a, b) - g(a, b) }, over}, err
	case "*":
		return term{func(a, b float64) float64 { return f(a, b) * g(a, b) }, over}, err
	case "/":
		return term{func(a, b float64) float64 { return f(a, b) / g(a, b) }, over}, err
	case "^", "**":
		operator = "pow"
	}
	if outer := binaryFunctions[operator]; outer != nil {
		c.result.Cost += functionCost
		return term{func(a, b float64) float64 { return outer(f(a, b), g(a, b)) }, over}, err
	}
	return term{}, cmp.Or(err, errNotArithmetic)
}

func (c *compiler) call(name string, arguments []ast.Node) (term, error) {
	outer := unaryFunctions[name]
	switch {
	case outer != nil && len(arguments) == 1:
		c.result.Cost += functionCost
		inner, err := c.compile(arguments[0])
		over := func(variable Bounds) Bounds { return encloseUnary(name, inner.over(variable)) }
		return term{func(a, b float64) float64 { return outer(inner.At(a, b)) }, over}, err
	case outer != nil:
		return term{}, fmt.Errorf("%s takes one argument", name)
	case binaryFunctions[name] != nil && len(arguments) == 2:
		return c.operation(name, arguments[0], arguments[1])
	case binaryFunctions[name] != nil:
		return term{}, fmt.Errorf("%s takes two arguments", name)
	}
	known := slices.AppendSeq(slices.Collect(maps.Keys(unaryFunctions)), maps.Keys(binaryFunctions))
	slices.Sort(known)
	return term{}, fmt.Errorf("unknown function %q; there are %s", name, strings.Join(known, ", "))
}

var builtInConstants = Constants{"pi": math.Pi, "e": math.E, "inf": math.Inf(1)}

// functionCost is about how many additions a function takes.
const functionCost = 6

var unaryFunctions = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
	"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
	"exp": math.Exp, "log": math.Log, "ln": math.Log, "log2": math.Log2, "log10": math.Log10,
	"sqrt": math.Sqrt, "cbrt": math.Cbrt, "abs": math.Abs, "erf": math.Erf, "erfc": math.Erfc,
	"floor": math.Floor, "ceil": math.Ceil, "round": math.Round,
	"sech": func(x float64) float64 { return 1 / math.Cosh(x) },
}

var binaryFunctions = map[string]function{
	"pow": math.Pow, "atan2": math.Atan2, "hypot": math.Hypot, "min": math.Min, "max": math.Max,
}
