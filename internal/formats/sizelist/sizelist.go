// Package sizelist reads the two CSV files of the size command.
package sizelist

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gradeline/internal/calc/design"
	"gradeline/internal/calc/sizing"
	"gradeline/internal/formats/textfile"
)

// row is one line's cells by the names of their columns.
type row struct {
	cells map[string]string
	// decimalComma is for files whose cells are not divided by commas.
	decimalComma bool
}

func (r row) number(column string) (design.Opt, error) {
	text := r.cells[column]
	if text == "" {
		return design.Opt{}, nil
	}
	if r.decimalComma {
		text = strings.Replace(text, ",", ".", 1)
	}
	if v, err := strconv.ParseFloat(text, 64); err == nil && design.Some(v).Set {
		return design.Some(v), nil
	}
	return design.Opt{}, fmt.Errorf("%s must be a number, not %q", column, r.cells[column])
}

// read visits each row. The heading must have one column from each of the lists wanted.
func read(data []byte, visit func(row) error, wanted ...[]string) error {
	text, err := textfile.Decode(data, "")
	if err != nil {
		return err
	}
	body := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text.Content)
	reader := csv.NewReader(strings.NewReader(body))
	heading, _, _ := strings.Cut(strings.TrimSpace(body), "\n")
	if at := strings.IndexAny(heading, ",;\t"); at >= 0 {
		reader.Comma = rune(heading[at])
	}
	reader.FieldsPerRecord = -1
	var columns []string
	for {
		cells, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case strings.TrimSpace(strings.Join(cells, "")) == "":
			continue
		case columns == nil:
			columns, err = readHeading(cells, wanted)
		case len(cells) > len(columns) && strings.TrimSpace(strings.Join(cells[len(columns):], "")) != "":
			err = errors.New("it has more cells than the heading")
		default:
			r := row{map[string]string{}, reader.Comma != ','}
			for i := range min(len(cells), len(columns)) {
				r.cells[columns[i]] = strings.TrimSpace(cells[i])
			}
			err = visit(r)
		}
		if line, _ := reader.FieldPos(0); err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func readHeading(cells []string, wanted [][]string) (columns []string, err error) {
	for _, cell := range cells {
		columns = append(columns, strings.ToLower(strings.TrimSpace(cell)))
	}
	for _, names := range wanted {
		if !slices.ContainsFunc(names, func(name string) bool { return slices.Contains(columns, name) }) {
			return nil, fmt.Errorf("the heading needs a column called %s", strings.Join(names, " or "))
		}
	}
	return columns, nil
}

// Sizes reads diameter_mm and cost_per_m, and returns the sizes smallest first, each bore at its lowest price.
func Sizes(data []byte) (sizes []sizing.Option, err error) {
	err = read(data, func(r row) error {
		bore, boreErr := r.number("diameter_mm")
		price, err := r.number("cost_per_m")
		switch err = cmp.Or(boreErr, err); {
		case err != nil:
			return err
		case bore.Value <= 0:
			return errors.New("diameter_mm must be above 0")
		case !price.Set || price.Value < 0:
			return errors.New("cost_per_m must be 0 or more")
		}
		sizes = append(sizes, sizing.Option{Diameter: bore.Value / 1000, PricePerM: price.Value})
		return nil
	}, []string{"diameter_mm"}, []string{"cost_per_m"})
	if err == nil && len(sizes) == 0 {
		err = errors.New("it lists no sizes")
	}
	slices.SortFunc(sizes, func(a, b sizing.Option) int {
		return cmp.Or(cmp.Compare(a.Diameter, b.Diameter), cmp.Compare(a.PricePerM, b.PricePerM))
	})
	return slices.CompactFunc(sizes, func(a, b sizing.Option) bool { return a.Diameter == b.Diameter }), err
}

// SetLimits reads node, min_pressure_m and max_pressure_m into the nodes.
func SetLimits(data []byte, nodes []design.Node) error {
	named := map[string]*design.Node{}
	for i := range nodes {
		named[nodes[i].ID] = &nodes[i]
	}
	return read(data, func(r row) error {
		n := named[r.cells["node"]]
		least, leastErr := r.number("min_pressure_m")
		most, err := r.number("max_pressure_m")
		switch err = cmp.Or(leastErr, err); {
		case err != nil:
			return err
		case n == nil:
			return fmt.Errorf("the network has no node %q", r.cells["node"])
		case least.Set && most.Set && most.Value < least.Value:
			return fmt.Errorf("the greatest pressure of node %s is below its least", n.ID)
		}
		n.MinPressureM, n.MaxPressureM = least.Else(n.MinPressureM), most.Else(n.MaxPressureM)
		return nil
	}, []string{"node"}, []string{"min_pressure_m", "max_pressure_m"})
}
