package surge

import (
	"math"
	"testing"
)

// Each line has an off-take under 50 m of pressure, so the rise there is that of TestAnOfftakeRelievesARise.
func TestAnOfftakeRelievesARiseWhereverItLiesAndWhateverItsSize(t *testing.T) {
	root := quadratic(1, impedance/2*0.02/math.Sqrt(50), 50+0.09*impedance)
	for name, change := range map[string]func(*Line){
		"before the last pipe": func(l *Line) {
			l.Pipes = l.Pipes[:21]
			l.Pipes[20].LengthM = 1000
		},
		"below the datum": func(l *Line) {
			l.HeadM, l.Inlet.LevelM = -100, -100
			for i := range l.Pipes {
				l.Pipes[i].EndLevelM -= 300
			}
		},
		"just past a node of a level main": func(l *Line) {
			l.Pipes[18].LengthM, l.Pipes[19].LengthM = 200.01, 0.001
			for i := range l.Pipes {
				l.Pipes[i].EndLevelM = 150
			}
		},
		"10 m³/s from a tunnel": func(l *Line) {
			for i := range l.Pipes {
				l.Pipes[i].AreaM2 *= 500
				l.Pipes[i].Flow *= 500
			}
		},
	} {
		line := withOfftake(20, 10, 150)
		change(&line)
		near(t, name, line.Run(3, 3).HighM[20]-line.HeadM, root*root-50, 1e-3)
	}
}

// On three cells of 1,000 m, an off-take within 500 m of the second node acts there, at its own level.
func TestAnOfftakeKeepsItsLevelAmongLowerPipe(t *testing.T) {
	root := quadratic(1, impedance/2*0.02/math.Sqrt(50), 50+0.09*impedance)
	for _, before := range []int{17, 20, 23} {
		line := withOfftake(before, 30-before, 150)
		for i := before; i < 30; i++ {
			line.Pipes[i].EndLevelM = 0
		}
		near(t, "rise", line.Run(3, 3).HighM[20]-line.HeadM, root*root-50, 1e-3)
	}
}
