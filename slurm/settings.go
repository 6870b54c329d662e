package slurm

import (
	"os"
	"strconv"
	"strings"
	"unicode"
)

// settings holds the options of sbatch that a script depends on, by their long names.
type settings map[string]string

// An option has a long name, and may have a short one and a variable.
type option struct{ name, short, variable string }

// knownOptions lists a name before those that begin with it, since sbatch takes abbreviations.
func knownOptions() []option {
	return []option{
		{"array", "-a", ""}, {"nodes", "-N", ""}, {"ntasks", "-n", ""}, {"ntasks-per-node", "", ""}, {"cpus-per-task", "-c", ""},
		{"time", "-t", "SBATCH_TIMELIMIT"}, {"time-min", "", ""}, {"exclusive", "", "SBATCH_EXCLUSIVE"},
		{"mem", "", "SBATCH_MEM_PER_NODE"}, {"mem-per-cpu", "", "SBATCH_MEM_PER_CPU"}, {"mem-per-gpu", "", "SBATCH_MEM_PER_GPU"},
	}
}

// settings returns what the user has asked of SLURM. The request prevails over the environment, and that over the site.
func (p *plan) settings() settings {
	site, _ := splitSite(p.Site)
	words := wordsOf(site)
	for _, o := range knownOptions() {
		if value, set := os.LookupEnv(o.variable); set {
			words = append(words, "--"+o.name+"="+value)
		}
	}
	return readSettings(append(words, wordsOf(append(p.resources(), p.Options...))...))
}

// readSettings takes the forms --time=5, --time 5, -t5 and -t 5. The last mention prevails.
func readSettings(words []string) settings {
	found := settings{}
	for i, word := range words {
		long, value, attached := strings.Cut(word, "=")
		for _, o := range knownOptions() {
			if o.short != "" && strings.HasPrefix(word, o.short) {
				value, attached = word[len(o.short):], word != o.short
			} else if len(long) <= len("--") || !strings.HasPrefix("--"+o.name, long) {
				continue
			}
			if !attached && o.name != "exclusive" && i+1 < len(words) {
				value = words[i+1]
			}
			found[o.name] = value
			break
		}
	}
	return found
}

func (s settings) has(name string) bool {
	_, found := s[name]
	return found
}

// count returns a setting's number, or the start of its range, and 1 if it has neither.
func (s settings) count(name string) int {
	least, _, _ := strings.Cut(s[name], "-")
	n, _ := strconv.Atoi(least)
	return max(n, 1)
}

// wordsOf returns the arguments that sbatch makes of some #SBATCH lines.
func wordsOf(directives []string) (words []string) {
	for _, line := range directives {
		more, _ := splitDirective(line)
		words = append(words, more...)
	}
	return words
}

// splitDirective cuts a line at the spaces outside quotes, up to a comment, and reports whether its
// quotes are closed. Unlike a shell, sbatch lets a backslash escape within single quotes too.
func splitDirective(line string) (words []string, closed bool) {
	var word []rune
	var quote rune
	escaped := false
	endWord := func() {
		if len(word) > 0 {
			words, word = append(words, string(word)), nil
		}
	}
	for _, c := range line {
		switch {
		case escaped:
			word, escaped = append(word, c), false
		case c == '\\':
			escaped = true
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
			word = append(word, c)
		case c == '"' || c == '\'':
			quote = c
		case c == '#':
			endWord()
			return words, true
		case unicode.IsSpace(c):
			endWord()
		default:
			word = append(word, c)
		}
	}
	endWord()
	return words, quote == 0
}
