package design

// Comparison is no input. A calculation adds it to a design that is compared with an existing system.
type Comparison struct {
	Allowances []Allowance `json:"allowances,omitempty"`
	// LastKey is set in the existing system itself. Nodes and pipes with later keys are parts of links that were laid
	// as two pipes, and the design may use the same keys for rows of its own.
	LastKey Key `json:"-"`
}

// IsAdded reports whether a key is past LastKey. c may be nil.
func (c *Comparison) IsAdded(key Key) bool { return c != nil && c.LastKey != 0 && key > c.LastKey }

// Allowance is how far one case may take a pressure that breaks its limit in the existing system already.
type Allowance struct {
	Case      string `json:"case"`
	Node      Key    `json:"node"`
	LeastM    Opt    `json:"least_m,omitzero"`
	GreatestM Opt    `json:"greatest_m,omitzero"`
}
