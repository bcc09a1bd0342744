package network

// MinorLoss is the loss that the solver gives fittings whose coefficients add up to K, in a bore D at a flow Q.
func MinorLoss(K, D, Q float64) float64 { return minorFactor * K * Q * Q / (D * D * D * D) }
