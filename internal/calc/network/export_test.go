package network

// These let tests take a balance one step at a time.

func (s *Solver) Prepare() {
	s.reduce()
	s.lumpDemands()
	s.prepareDevices()
}

func (s *Solver) Settles(sinceSwitch int) bool { return s.iterate(sinceSwitch).settled }

// StepHeldRows takes a step, and gives its verdict on the held rows and the greatest flow that they then lack.
func (s *Solver) StepHeldRows() (balanced bool, need float64) {
	s.assembleSystem()
	s.matrix.Solve(s.imbalance)
	balanced = s.balanceHeldRows()
	need = s.measureNeeds(s.left)
	s.applyStep(1)
	s.cold = false
	return balanced, need
}

// SwitchAt gives a device a flow, and lets it take the state that this and its heads call for.
func (s *Solver) SwitchAt(link int, flow float64) (switched, unheld bool) {
	d := &s.devices[s.deviceOf[link]]
	d.q = flow
	switched = s.switchDevice(d, true)
	s.trace()
	return switched, d.unheld
}

// LineariseAt starts a step from some flows, given by link.
func (s *Solver) LineariseAt(flows ...float64) {
	for i := range s.branches {
		b := &s.branches[i]
		b.q = s.sign[b.first] * flows[s.conduits[b.first].link]
	}
	s.assembleSystem()
	s.furthestOut = s.findFurthestOut()
}

func (s *Solver) History() []uint64 { return s.history }

// Start says whether the next balance starts cold, and from which heads.
func (s *Solver) Start() (cold bool, heads []float64) { return s.cold, s.rowHead }
