package projects

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // site plans
	_ "image/png"  // site plans
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/postgres"
)

// The limits of a site plan. Browsers hold four bytes for each pixel.
const (
	SitePlanBytes  = 30 << 20
	sitePlanPixels = 100_000_000
)

// AddSitePlan stores a PNG or JPEG image for good, and returns the name by which map settings refer to it.
func (s *Store) AddSitePlan(ctx context.Context, data []byte) (string, error) {
	return addSitePlan(ctx, s.pool, data)
}

func addSitePlan(ctx context.Context, q postgres.Querier, data []byte) (string, error) {
	if len(data) > SitePlanBytes {
		return "", fault.New(fault.TooLarge, "A site plan may be at most %d MB.", SitePlanBytes>>20)
	}
	size, format, err := image.DecodeConfig(bytes.NewReader(data))
	if err != nil || format != "png" && format != "jpeg" {
		return "", fault.New(fault.BadInput, "A site plan must be a PNG or JPEG image. Export a PDF or a drawing as one first.")
	}
	if size.Width*size.Height > sitePlanPixels {
		return "", fault.New(fault.TooLarge, "The image is %d by %d pixels, and a site plan may have at most %d million.", size.Width, size.Height, sitePlanPixels/1_000_000)
	}
	digest := fmt.Sprintf("%x", sha256.Sum256(data))
	_, err = q.Exec(ctx, `INSERT INTO site_plans (digest, content_type, data) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING`, digest, "image/"+format, data)
	return digest, err
}

var sitePlanName = regexp.MustCompile(`^[0-9a-f]{64}$`)

// SitePlan returns a stored image.
func (s *Store) SitePlan(ctx context.Context, digest string) (contentType string, data []byte, err error) {
	if err = pgx.ErrNoRows; sitePlanName.MatchString(digest) {
		err = s.pool.QueryRow(ctx, `SELECT content_type, data FROM site_plans WHERE digest = $1`, digest).Scan(&contentType, &data)
	}
	if errors.Is(err, pgx.ErrNoRows) {
		err = fault.New(fault.NotFound, "There is no such site plan.")
	}
	return contentType, data, err
}

// Tiles is the office's source of Web Mercator map tiles. The zero value is none.
type Tiles struct {
	// Address has {z}, {x} and {y} in its path or query.
	Address     string `json:"address"`
	Attribution string `json:"attribution"`
	MaxZoom     int    `json:"maxZoom"`
}

// plainHost is what may go into a content policy as it stands.
var plainHost = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9.-]*(:\d{1,5})?$`)

// Origin is the scheme, host and port that tiles come from, or empty if the address has none that is usable.
func (t Tiles) Origin() string {
	u, err := url.Parse(t.Address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.User != nil || !plainHost.MatchString(u.Host) {
		return ""
	}
	return u.Scheme + "://" + u.Host
}

// Tiles returns the office's source of tiles.
func (s *Store) Tiles(ctx context.Context) (Tiles, error) { return tiles(ctx, s.pool) }

func tiles(ctx context.Context, q postgres.Querier) (t Tiles, err error) {
	err = q.QueryRow(ctx, `SELECT address, attribution, max_zoom FROM map_tiles`).
		Scan(&t.Address, &t.Attribution, &t.MaxZoom)
	if errors.Is(err, pgx.ErrNoRows) {
		return Tiles{}, nil
	}
	return t, err
}

// ChangeTiles replaces the source of tiles with what revise makes of it, under a lock. An empty address removes it.
// The server itself never fetches from it.
func (s *Store) ChangeTiles(ctx context.Context, revise func(now Tiles) (Tiles, error)) error {
	return pgx.BeginFunc(ctx, s.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, `LOCK map_tiles IN SHARE ROW EXCLUSIVE MODE`); err != nil {
			return err
		}
		t, err := tiles(ctx, tx)
		if err == nil {
			t, err = revise(t)
		}
		if err != nil {
			return err
		}
		return setTiles(ctx, tx, t)
	})
}

func setTiles(ctx context.Context, tx pgx.Tx, t Tiles) error {
	has := func(part string) bool { return strings.Contains(t.Address, part) }
	switch {
	case t.Address == "":
		_, err := tx.Exec(ctx, `DELETE FROM map_tiles`)
		return err
	case t.Origin() == "" || !utf8.ValidString(t.Address):
		return fault.InField("address", "The address must start with https:// or http:// and one host's name, with no password and no {s}.")
	case !has("{z}") || !has("{x}") || !has("{y}"):
		return fault.InField("address", "The address needs {z}, {x} and {y} where the zoom, the column and the row go.")
	case !utf8.ValidString(t.Attribution) || strings.ContainsRune(t.Attribution, 0):
		return fault.InField("attribution", "The credit has a control character, or is not UTF-8.")
	case t.MaxZoom < 1 || t.MaxZoom > 24:
		return fault.InField("max_zoom", "The greatest zoom must be from 1 to 24.")
	}
	_, err := tx.Exec(ctx, `INSERT INTO map_tiles (address, attribution, max_zoom) VALUES ($1, $2, $3)
		ON CONFLICT (only_row) DO UPDATE SET address = $1, attribution = $2, max_zoom = $3`, t.Address, t.Attribution, t.MaxZoom)
	return err
}
