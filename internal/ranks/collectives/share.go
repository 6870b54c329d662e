package collectives

// Share returns the bounds of the given one of parts nearly equal ranges that cover [0, n).
func Share(n, parts, part int) (lo, hi int) {
	return n * part / parts, n * (part + 1) / parts
}
