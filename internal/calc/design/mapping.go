package design

// Mapping is how the network is drawn. It has no bearing on any calculation.
type Mapping struct{}
