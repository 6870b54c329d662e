package document

import (
	"fmt"
	"slices"
	"strings"
)

// advice says what an unknown key in a table of the given kind may have been meant as.
func (s Schema) advice(kind, key string) string {
	var homes []string
	for _, section := range s[""] {
		if slices.Contains(s[section], key) {
			homes = append(homes, "["+section+"]")
		}
	}
	if len(homes) > 0 {
		return "it belongs under " + strings.Join(homes, " or ")
	}
	if near := nearest(key, s[kind]); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "the keys here are " + strings.Join(s[kind], ", ")
}

// nearest returns the choice that a word is a misspelling or a part of, or "".
func nearest(word string, choices []string) string {
	word = strings.ToLower(word[:min(len(word), longestPath)])
	best, least := "", len(word)/3+1
	for _, choice := range choices {
		if distance := editDistance(word, choice); distance < least {
			best, least = choice, distance
		}
	}
	for _, choice := range choices {
		if best == "" && min(len(word), len(choice)) > 1 && (strings.HasPrefix(choice, word) || strings.Contains(word, choice)) {
			best = choice
		}
	}
	return best
}

// editDistance counts the insertions, deletions, replacements and swaps that turn a into b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			case i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1]:
				d[i][j] = 1 + min(d[i-2][j-2], d[i-1][j], d[i][j-1])
			default:
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
		}
	}
	return d[len(a)][len(b)]
}
