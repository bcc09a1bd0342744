package rowstore

import (
	"context"
	"fmt"
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/postgres"
	"gradeline/internal/tables"
)

// Span is a row as it stood from one revision of a line up to, but not including, another.
type Span struct {
	Row tables.Record
	// To is 0 if the row still held at the version asked for.
	From, To int
}

// Spans lists, oldest first, every form that a row has had on a line up to a version. With an
// owner column, it lists those of all the rows that the key owns.
func Spans(ctx context.Context, q postgres.Querier, t *tables.Table, owner *tables.Column, key design.Key, upTo Version) ([]Span, error) {
	column := "key"
	if owner != nil {
		column = owner.Name
	}
	rows, _ := q.Query(ctx, fmt.Sprintf(`SELECT key, "%s", valid_from, CASE WHEN valid_to <= $2 THEN valid_to ELSE 0 END
		FROM %s WHERE line_id = $1 AND valid_from <= $2 AND "%s" = $3 ORDER BY valid_from, key`,
		strings.Join(columnNames(t), `", "`), t.Name, column), upTo.Line, upTo.Number, int64(key))
	var spans []Span
	var span Span
	var scratch design.Design
	err := scan(rows, t, &scratch, func() {
		// Each form is moved to a design of its own, since some tables hold only one row.
		own := scratch
		span.Row, scratch = t.At(&own, 0), design.Design{}
		spans = append(spans, span)
	}, &span.From, &span.To)
	return spans, err
}
