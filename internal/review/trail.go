// Package review keeps what people say about a project's revisions: labels, submissions, decisions,
// comments and waivers. All are events in one permanent trail, from which every state is read.
package review

import (
	"context"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/calc"
	"github.com/gradeline-water/gradeline/internal/calc/explain"
	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
	"github.com/gradeline-water/gradeline/internal/projects"
)

// Kind is what an event did.
type Kind string

// The kinds of event.
const (
	Labelled     Kind = "labelled"
	Submitted    Kind = "submitted"
	Withdrawn    Kind = "withdrawn"
	Approval     Kind = "approved"
	ChangesAsked Kind = "changes-requested"
	Commented    Kind = "commented"
	Resolved     Kind = "resolved"
	Reopened     Kind = "reopened"
	Waived       Kind = "waived"
	Unwaived     Kind = "unwaived"
)

// Event is one entry in a project's trail. A person's ID is 0 if they have no account here.
type Event struct {
	// Number counts the project's events from 1.
	Number   int   `json:"number"`
	Revision int   `json:"revision"`
	LineID   int64 `json:"-"`
	Kind     Kind  `json:"kind"`

	ActorID int64  `json:"-"`
	Actor   string `json:"by"`
	// Role is the actor's at the time. It is empty in the events of release 1.
	Role accounts.Role `json:"role,omitempty"`
	At   time.Time     `json:"at"`
	// Text is the label, note, comment or reason.
	Text string `json:"text,omitempty"`

	// Reviewer is whom a submission is for, or empty for any reviewer.
	ReviewerID int64  `json:"-"`
	Reviewer   string `json:"reviewer,omitempty"`
	// Refers is the first comment of the thread, or the waiver that is withdrawn.
	Refers int `json:"refers,omitempty"`
	// Element and Finding are what a first comment or a waiver is about, as they then were.
	Element *explain.Subject `json:"element,omitempty"`
	Finding *explain.Finding `json:"finding,omitempty"`
	// Digest is that of the revision which an approval is for.
	Digest string `json:"digest,omitempty"`

	// identity is that of the Finding of a comment or a waiver.
	identity string
}

// Trail is a project's events, oldest first.
type Trail []Event

// Store reads and writes trails.
type Store struct {
	pool     *pgxpool.Pool
	projects *projects.Store
	// seen is set by Seeing.
	seen *int
}

// NewStore returns a store on a migrated database.
func NewStore(pool *pgxpool.Pool, p *projects.Store) *Store { return &Store{pool: pool, projects: p} }

// Trail returns a project's events.
func (s *Store) Trail(ctx context.Context, projectID int64) (Trail, error) {
	return s.readTrail(ctx, s.pool, projectID)
}

func (s *Store) readTrail(ctx context.Context, q postgres.Querier, projectID int64) (Trail, error) {
	rows, _ := q.Query(ctx, `SELECT e.number, e.revision, r.line_id, e.kind, coalesce(e.actor_id, 0), e.actor_name,
			e.actor_role, e.created_at, e.text,
			coalesce(e.reviewer_id, 0), e.reviewer_name, coalesce(e.refers, 0), e.element, e.finding, e.digest
		FROM review_events e JOIN revisions r ON r.project_id = e.project_id AND r.number = e.revision
		WHERE e.project_id = $1 ORDER BY e.number`, projectID)
	trail, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Event])
	if err != nil {
		return nil, err
	}
	return trail, s.identify(ctx, q, projectID, trail)
}

// worded gives the trail with its findings in the units in which a revision is read.
func (t Trail) worded(like *projects.Snapshot) Trail {
	wording := calc.NewWording(like.Design, like.Units())
	t = slices.Clone(t)
	for i := range t {
		if t[i].Finding != nil {
			finding := wording.Finding(t[i].Finding)
			t[i].Finding = &finding
		}
	}
	return t
}

// record appends the events that decide returns, and gives the number of the first. The project is
// locked meanwhile, so what decide sees is still true when they are written.
func (s *Store) record(ctx context.Context, on *projects.Snapshot, by *accounts.User, decide func(*Standing) ([]Event, error)) (first int, err error) {
	if by.Role == accounts.Manager {
		return 0, fault.New(fault.Forbidden, "A manager can read and export, but not take part in a review.")
	}
	err = pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `SELECT FROM projects WHERE id = $1 FOR NO KEY UPDATE`, on.ProjectID); err != nil {
			return err
		}
		trail, err := s.readTrail(ctx, tx, on.ProjectID)
		if err != nil {
			return err
		}
		events, err := decide(trail.Standing(on))
		if err == nil && s.seen != nil {
			err = trail.checkSeen(*s.seen, events, on, by)
		}
		if err != nil {
			return err
		}
		first = len(trail) + 1
		var batch pgx.Batch
		for i, e := range events {
			batch.Queue(`INSERT INTO review_events (project_id, number, revision, kind, actor_id, actor_name, text,
					reviewer_id, reviewer_name, refers, element, finding, digest, actor_role)
				VALUES ($1, $2, $3, $4, $5, $6, $7, nullif($8::bigint, 0), $9, nullif($10, 0), $11, $12, $13, $14)`,
				on.ProjectID, first+i, on.Number, e.Kind, by.ID, by.Name, e.Text,
				e.ReviewerID, e.Reviewer, e.Refers, e.Element, e.Finding.AsStored(), e.Digest, by.Role)
		}
		return tx.SendBatch(ctx, &batch).Close()
	})
	return first, err
}

// LongestText is the most characters in a comment, note or reason.
const LongestText = 10_000

// cleanText checks what someone wrote. ifEmpty is the complaint where it may not be left out.
func cleanText(text, ifEmpty string) (string, error) {
	text = strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n"))
	switch {
	case text == "" && ifEmpty != "":
		return "", fault.InField("text", "%s", ifEmpty)
	case !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }):
		return "", fault.InField("text", "The text has a control character, or is not UTF-8.")
	case utf8.RuneCountInString(text) > LongestText:
		return "", fault.InField("text", "The text is longer than %d characters.", LongestText)
	}
	return text, nil
}

// Label names a revision, as in "Issued for tender". An empty label removes the one that it has.
func (s *Store) Label(ctx context.Context, on *projects.Snapshot, by *accounts.User, label string) error {
	const longest = 60
	label, err := cleanText(strings.Join(strings.Fields(label), " "), "")
	if err != nil {
		return err
	}
	if utf8.RuneCountInString(label) > longest {
		return fault.InField("text", "A label has up to %d characters.", longest)
	}
	_, err = s.record(ctx, on, by, func(now *Standing) ([]Event, error) {
		if now.Label == label {
			return nil, nil
		}
		return []Event{{Kind: Labelled, Text: label}}, nil
	})
	return err
}

// LabelOf is a revision's label, or "".
func (t Trail) LabelOf(revision int) string {
	if e := t.last(func(e *Event) bool { return e.Kind == Labelled && e.Revision == revision }); e != nil {
		return e.Text
	}
	return ""
}

func (t Trail) last(match func(*Event) bool) *Event {
	for i := len(t) - 1; i >= 0; i-- {
		if match(&t[i]) {
			return &t[i]
		}
	}
	return nil
}
