// Package soundness has only tests. They hold the verdict "Passes" against EPANET, on random schemes and public ones.
package soundness
