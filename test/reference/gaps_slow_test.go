//go:build slow

package reference

import "testing"

func TestManyRandomThinGapsKeepTheTolerance(t *testing.T) { campaign(t, 1000, 500, checked) }
