package launch

import "testing"

func TestThreads(t *testing.T) {
	const unlimited = 1000
	for _, c := range []struct {
		name, settings string
		masks          []string // of the ranks on the node, this one's first
		quota          float64
		want           int
	}{
		{"alone", "", []string{"0-15"}, unlimited, 16},
		{"unbound", "", []string{"0-5", "0-5", "0-5"}, unlimited, 2},
		{"oversubscribed", "", []string{"0-1", "0-1", "0-1"}, unlimited, 1},
		{"bound to cores", "", []string{"0,8", "1,9"}, unlimited, 2},
		{"two to a socket", "", []string{"0-7", "8-15", "0-7", "8-15"}, unlimited, 4},
		{"in a container", "", []string{"0-63", "0-63"}, 4.5, 2},
		{"cpus-per-task", "SLURM_CPUS_PER_TASK=3", []string{"0-63"}, unlimited, 3},
		{"an allocation that does not bind", "SLURM_CPUS_ON_NODE=2", []string{"0-63", "0-63"}, unlimited, 1},
		{"GOMAXPROCS", "GOMAXPROCS=5", []string{"0-63"}, unlimited, 5},
	} {
		mask := func(list string) []int32 {
			return parseAffinity("Cpus_allowed:\tff\nCpus_allowed_list:\t"+list+"\nMems_allowed:\t1\n", 64)
		}
		users := make([]int32, maxCores)
		for _, list := range c.masks {
			for core, allowed := range mask(list) {
				users[core] += allowed
			}
		}
		share := ShareOfCores(mask(c.masks[0]), users)
		if got := threads(share, len(c.masks), environment(c.settings), c.quota); got != c.want {
			t.Errorf("%s: %d threads, want %d", c.name, got, c.want)
		}
	}
}

func TestWithoutAffinityAllCoresAreAllowed(t *testing.T) {
	if own := parseAffinity("", 6); ShareOfCores(own, own) != 6 {
		t.Errorf("got %g cores of 6", ShareOfCores(own, own))
	}
}
