//go:build slow

package wholerun

import "testing"

func TestManyRandomRunsKeepTheTolerance(t *testing.T) { campaign(t, 1000, 500) }
