package reports

import (
	"bytes"
	"context"
	"errors"
	"image"
	_ "image/jpeg" // logos
	"image/png"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"golang.org/x/image/draw"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// Letterhead is the office's name and its logo as a PNG image. Either may be empty.
type Letterhead struct {
	Name string
	Logo []byte
}

// Letterhead returns the office's letterhead as it is now.
func (s *Store) Letterhead(ctx context.Context) (Letterhead, error) {
	return letterheadAt(ctx, s.pool, nil)
}

// letterheadAt is the one in force at a time, or the first if that was before there was any.
func letterheadAt(ctx context.Context, q postgres.Querier, at *time.Time) (l Letterhead, err error) {
	err = q.QueryRow(ctx, `SELECT name, logo FROM letterheads
		WHERE id = (SELECT coalesce(max(id) FILTER (WHERE created_at <= coalesce($1::timestamptz, 'infinity')), min(id)) FROM letterheads)`, at).Scan(&l.Name, &l.Logo)
	if errors.Is(err, pgx.ErrNoRows) {
		return l, nil
	}
	return l, err
}

// ChangeLetterhead replaces the letterhead with what revise makes of it, under a lock.
// A new logo is one that PrepareLogo returned.
func (s *Store) ChangeLetterhead(ctx context.Context, revise func(now Letterhead) (Letterhead, error)) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `LOCK letterheads IN SHARE ROW EXCLUSIVE MODE`); err != nil {
			return err
		}
		l, err := letterheadAt(ctx, tx, nil)
		if err == nil {
			l, err = revise(l)
		}
		if err != nil {
			return err
		}
		return addLetterhead(ctx, tx, l)
	})
}

func addLetterhead(ctx context.Context, tx pgx.Tx, l Letterhead) error {
	const longest = 120
	name := strings.Join(strings.Fields(l.Name), " ")
	if !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || utf8.RuneCountInString(name) > longest {
		return fault.InField("name", "The office's name is one line of up to %d characters.", longest)
	}
	_, err := tx.Exec(ctx, `INSERT INTO letterheads (name, logo) VALUES ($1, coalesce($2, ''::bytea))`, name, l.Logo)
	return err
}

// LogoBytes is the size of the largest logo file.
const LogoBytes = 5 << 20

// PrepareLogo turns a PNG or JPEG file into the one kind of PNG that every PDF reader shows alike: opaque, 8-bit and not interlaced.
func PrepareLogo(file []byte) ([]byte, error) {
	const mostPixels, longestSide = 25_000_000, 900
	if len(file) > LogoBytes {
		return nil, fault.InField("file", "A logo may be at most %d MB.", LogoBytes>>20)
	}
	size, format, err := image.DecodeConfig(bytes.NewReader(file))
	switch pixels := int64(size.Width) * int64(size.Height); {
	case err != nil || format != "png" && format != "jpeg" || pixels == 0:
		return nil, fault.InField("file", "A logo must be a PNG or JPEG image.")
	case pixels > mostPixels:
		return nil, fault.InField("file", "The image is %d by %d pixels, and a logo may have at most %d million.", size.Width, size.Height, mostPixels/1_000_000)
	}
	source, _, err := image.Decode(bytes.NewReader(file))
	if err != nil {
		return nil, fault.InField("file", "The image is damaged: %v.", err)
	}
	longer := max(size.Width, size.Height, longestSide)
	logo := image.NewRGBA(image.Rect(0, 0, max(1, size.Width*longestSide/longer), max(1, size.Height*longestSide/longer)))
	draw.Draw(logo, logo.Rect, image.White, image.Point{}, draw.Src)
	draw.BiLinear.Scale(logo, logo.Rect, source, source.Bounds(), draw.Over, nil)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, logo)
	return encoded.Bytes(), err
}
