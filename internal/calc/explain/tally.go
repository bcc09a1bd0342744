package explain

// Tally counts the findings that bear on a verdict.
type Tally struct {
	Errors, Doubts, Unchecked int
}

// Tally counts the errors, the doubts and what is unchecked.
func (fs Findings) Tally() (t Tally) {
	for i := range fs {
		switch f := &fs[i]; {
		case f.Severity == Error:
			t.Errors++
		case f.Is(Doubt):
			t.Doubts++
		case f.Is(Unchecked):
			t.Unchecked++
		}
	}
	return t
}

// Is reports whether the finding is a warning of a kind.
func (f *Finding) Is(kind Kind) bool { return f.Severity == Warning && f.Kind == kind }

// NeedsReviewer reports whether only a reviewer may waive the finding.
func (f *Finding) NeedsReviewer() bool { return f.Severity == Error || f.Is(Unchecked) }

// GraverThan reports whether the finding has a graver severity than another, or takes a reviewer where that does not.
func (f *Finding) GraverThan(other *Finding) bool {
	return f.Severity.Rank() < other.Severity.Rank() || f.NeedsReviewer() && !other.NeedsReviewer()
}
