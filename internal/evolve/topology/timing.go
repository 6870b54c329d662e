package topology

import (
	"math"

	"dropflow/internal/model"
)

// After an event the steps are short for a while, and all drops share them. Events that fall due in that aftermath therefore
// wait, and are made together (time-stepping.md, "Breakup and coalescence").
const (
	// Aftermath is the number of steps after an event in which others wait, and the tolerance is eased.
	Aftermath = 10
	// An event is urgent, and waits no longer, once its width is Band times its threshold, and a film has been thin for lateness times the delay.
	Band, lateness = 0.55, 1.25
)

// Overshoot is the part of its threshold at which a step aims to find a neck or a film. Aiming at all of it would take ever shorter steps.
const Overshoot = 0.98

// Eased returns the tolerance of a step with so many steps of an aftermath left. An event is a model, whose time and shape are
// uncertain by far more than that, so nothing is gained by following its first moments closely.
func Eased(tolerance float64, left int) float64 {
	const mostEasing, loosest = 30, 3e-3
	return max(min(tolerance*math.Pow(mostEasing, float64(left)/Aftermath), loosest), tolerance)
}

// Watched returns the width within which films are followed, so that a step can land on a coalescence. So many steps of an aftermath are left.
func Watched(rule *model.Coalescence, left int) float64 {
	if left > 2 {
		return 2 * Band * rule.Gap
	}
	return 3 * rule.Gap
}

// IsDue reports whether a film has been thin for long enough. A hundredth of the delay is let off, which spares a sliver of a step.
func IsDue(rule *model.Coalescence, f model.Film, now float64) bool {
	return f.Since >= 0 && now >= f.Since+0.99*rule.Delay
}

// IsUrgent reports whether a film can wait no longer.
func IsUrgent(rule *model.Coalescence, f model.Film, now float64) bool {
	return f.Width <= Band*rule.Gap && now >= f.Since+0.99*lateness*rule.Delay
}

// dueTime returns when a film that thins at some rate will be due or, if it may wait, urgent. That is no later than now if it is so already, and may be +Inf.
func dueTime(rule *model.Coalescence, f model.Film, now, thinning float64, mayWait bool) float64 {
	reaches := func(width float64) float64 {
		if f.Width <= width {
			return now
		}
		return now + (f.Width-Overshoot*width)/max(thinning, 0)
	}
	since := f.Since
	if since < 0 {
		since = reaches(rule.Gap)
	}
	switch {
	case mayWait && !IsUrgent(rule, f, now):
		return max(reaches(Band*rule.Gap), since+lateness*rule.Delay)
	case IsDue(rule, f, now):
		return now
	}
	return since + rule.Delay
}
