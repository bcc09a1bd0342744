package projects

import (
	"context"
	"maps"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/tables"
)

// Derivation is where a revision's inputs came from, besides its parent.
type Derivation struct {
	// Adopts is the revision of an alternative that it took in, or 0.
	Adopts int `json:"adopts,omitempty"`
	// Replaces says whether that was taken whole. It is nil for an adoption of release 1, which did not keep this.
	Replaces *bool `json:"replaces,omitempty"`
	// Restores is the revision whose inputs it brought back, or 0.
	Restores int `json:"restores,omitempty"`
}

func (d Derivation) store(ctx context.Context, tx pgx.Tx, projectID int64, number int) (err error) {
	if d.Adopts != 0 {
		_, err = tx.Exec(ctx, `INSERT INTO adoptions (project_id, revision, source, replaces)
			VALUES ($1, $2, $3::bigint, $4)`, projectID, number, d.Adopts, d.Replaces)
	}
	if d.Restores != 0 && err == nil {
		_, err = tx.Exec(ctx, `INSERT INTO restores (project_id, revision, source) VALUES ($1, $2, $3::bigint)`,
			projectID, number, d.Restores)
	}
	return err
}

// link is a revision's place in its project's history.
type link struct {
	Number, Parent int
	LineID         int64
	OnMain         bool
	Derivation
}

// links lists a project's revisions in order. They are numbered without gaps.
func links(ctx context.Context, q postgres.Querier, projectID int64) ([]link, error) {
	rows, _ := q.Query(ctx, `SELECT r.number, coalesce(r.parent, 0), l.id, l.is_main,
			coalesce(a.source, 0), a.replaces, coalesce(restored.source, 0)
		FROM revisions r JOIN lines l ON l.id = r.line_id
		LEFT JOIN adoptions a ON a.project_id = r.project_id AND a.revision = r.number
		LEFT JOIN restores restored ON restored.project_id = r.project_id AND restored.revision = r.number
		WHERE r.project_id = $1 ORDER BY r.number`, projectID)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[link])
}

// holding is how much of one alternative's work a revision's inputs contain.
type holding struct {
	// upTo is a revision of the alternative, and stands for all before it there.
	upTo int
	// adoptedIn is the revision of the main line that took that in, or 0 if none has yet.
	adoptedIn int
}

// holdings are by the alternative's line. They belong to a revision as its inputs do: a save keeps them, a restore or
// a replacement copies them, and an adoption merges them. Revisions share them, so they are never changed in place.
type holdings map[int64]holding

// merged makes in h the changes that lead from base to source. Where both have changed it takes the lesser, since to
// bring work twice does no harm, and to leave it out does.
func (h holdings) merged(base, source holdings) holdings {
	merged := maps.Clone(h)
	for _, side := range []holdings{base, source} {
		for line := range side {
			ours, theirs, common := h[line].upTo, source[line].upTo, base[line].upTo
			if theirs != common && (ours == common || theirs < ours) {
				merged[line] = source[line]
			}
		}
	}
	return merged
}

// takenIn credits a revision of the main line with what had not been adopted before it.
func (h holdings) takenIn(number int) holdings {
	taken := maps.Clone(h)
	for line, held := range h {
		if held.upTo != 0 && held.adoptedIn == 0 {
			taken[line] = holding{held.upTo, number}
		}
	}
	return taken
}

// ancestry says which alternatives' work each revision of a project contains. Whether one is adopted, and what
// adopting it would bring, are read from here alone.
type ancestry struct {
	// links and held are by revision number.
	links []link
	held  []holdings
	// undoneIn is, by line, the revision of the main line that last gave up some of an alternative's work.
	undoneIn map[int64]int
	// everAdopted is what release 1 took the main line to hold, whatever had been restored since.
	everAdopted holdings
}

func (s *Store) ancestry(ctx context.Context, q postgres.Querier, projectID int64) (*ancestry, error) {
	all, err := links(ctx, q, projectID)
	if err != nil {
		return nil, err
	}
	a := &ancestry{
		links: append([]link{{OnMain: true}}, all...), held: []holdings{{}},
		undoneIn: map[int64]int{}, everAdopted: holdings{},
	}
	for _, r := range all {
		held := a.held[r.Parent]
		switch {
		case !r.OnMain:
			held = a.onAlternative(r)
		case r.Restores != 0:
			held = a.held[r.Restores].takenIn(r.Number)
		case r.Adopts == 0:
		case r.Replaces == nil:
			held, err = a.adoptedInRelease1(r, func() (bool, error) {
				return s.sameInputs(ctx, q, projectID, r.Number, r.Adopts)
			})
		case *r.Replaces:
			held = a.held[r.Adopts].takenIn(r.Number)
		default:
			held = a.adopted(r, a.base(r.Adopts, held))
		}
		if err != nil {
			return nil, err
		}
		a.held = append(a.held, held)
		for line, before := range a.held[r.Parent] {
			if r.OnMain && held[line].upTo < before.upTo {
				a.undoneIn[line] = r.Number
			}
		}
	}
	return a, nil
}

// onAlternative counts a restore there as more of the alternative's work, which an adoption brings like any other.
func (a *ancestry) onAlternative(r link) holdings {
	held := maps.Clone(a.held[r.Parent])
	if r.Restores != 0 {
		held = maps.Clone(a.held[r.Restores])
		maps.Copy(held, a.descent(r.Parent))
	}
	held[r.LineID] = holding{upTo: r.Number}
	return held
}

// descent is the work of a revision's own alternative, and of those that it branched from.
func (a *ancestry) descent(number int) holdings {
	own := holdings{}
	for r := a.links[number]; !r.OnMain; r = a.links[r.Parent] {
		own[r.LineID] = holding{upTo: max(r.Number, own[r.LineID].upTo)}
	}
	return own
}

// base is the revision from which an adoption of source merges: the newest before it that the main line holds, or
// else where it left the main line. It is never earlier than that, so an adoption does not bring back work of the main
// line's own that a restore has undone.
func (a *ancestry) base(source int, main holdings) int {
	r := a.links[source]
	for !r.OnMain && main[r.LineID].upTo < r.Number {
		r = a.links[r.Parent]
	}
	return r.Number
}

func (a *ancestry) adopted(r link, base int) holdings {
	return a.held[r.Parent].merged(a.held[base], a.held[r.Adopts]).takenIn(r.Number)
}

// adoptedInRelease1 merges from the base that release 1 used, so an adoption that left work out does not count. One
// that ended with its source's very inputs is taken for a replacement. Those are opened only where it matters.
func (a *ancestry) adoptedInRelease1(r link, equalsSource func() (bool, error)) (holdings, error) {
	merged, whole := a.adopted(r, a.base(r.Adopts, a.everAdopted)), a.held[r.Adopts].takenIn(r.Number)
	for line, own := range a.descent(r.Adopts) {
		a.everAdopted[line] = holding{upTo: max(own.upTo, a.everAdopted[line].upTo)}
	}
	if maps.Equal(merged, whole) {
		return merged, nil
	}
	if equal, err := equalsSource(); err != nil || !equal {
		return merged, err
	}
	return whole, nil
}

func (s *Store) sameInputs(ctx context.Context, q postgres.Querier, projectID int64, one, other int) (bool, error) {
	a, err := s.Inputs(ctx, q, projectID, one)
	if err != nil {
		return false, err
	}
	b, err := s.Inputs(ctx, q, projectID, other)
	return err == nil && len(tables.Project.Diff(a, b)) == 0, err
}
