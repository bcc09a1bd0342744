package web_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/gradeline-water/gradeline/internal/accounts"
	"github.com/gradeline-water/gradeline/internal/web/webtest"
)

const (
	newNodeWithoutLevel    = "Node\tElevation\tDemand\r\nN4\t215\t1\r\nN5\t\t1\r\n"
	storedNodeWithoutLevel = "Node\tElevation\r\nR\t\r\nA\t13\r\n"
)

func TestThePagesRefuseToImportAnEmptyLevel(t *testing.T) {
	t.Parallel()
	site := webtest.New(t)
	c := site.As(accounts.Designer)
	start := c.Get(twoPipes(c).Path("/import/nodes"))
	const cause = "column B (Elevation): Elevation is needed"
	start.Submit("Preview", "pasted", newNodeWithoutLevel).Want(http.StatusOK, "Row 3, "+cause).
		Submit("Import and save").Want(http.StatusOK, "Row 3, "+cause)
	start.Upload("Preview", "levels.csv", []byte(storedNodeWithoutLevel)).
		Want(http.StatusOK, "left the stored value as it is").
		Submit("Update the preview", "blanks", "clear").Want(http.StatusOK, "Row 2, "+cause).
		Submit("Import and save").Want(http.StatusOK, "Row 2, "+cause)
	wantCount(t, site, "revisions", 2)
}

func TestAScriptMayImportAnEmptyLevelAndIsTold(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	p.Import("nodes", []byte(newNodeWithoutLevel)).Want(http.StatusCreated, "An empty Elevation was taken as 0, in row 3")
	const note = "An empty Elevation replaced the stored value with 0, in row 2"
	path := p.Path("/imports/nodes?base=3&blanks=clear")
	c.API(http.MethodPost, path+"&preview", storedNodeWithoutLevel).Want(http.StatusOK, note)
	c.API(http.MethodPost, path, storedNodeWithoutLevel).Want(http.StatusCreated, note)
	if nodes := p.Rows(4, "nodes"); nodes["R"]["elevation_m"] != 0.0 || nodes["N5"]["elevation_m"] != 0.0 {
		t.Errorf("R is %v and N5 is %v", nodes["R"], nodes["N5"])
	}
}

func TestAFileThatAddsNodesWithoutLevelsSaysSo(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	const file = "Node,Demand\nA,2\nN5,1\n"
	const note = "The file has no Elevation column, so a new node is at 0 until you give it one, in row 3"
	c.Get(p.Path("/import/nodes")).Submit("Preview", "pasted", file).
		Want(http.StatusOK, note, "Elevation 0 m (not in the file)")
	p.Import("nodes", []byte(file)).Want(http.StatusCreated, note)
}

func TestANewNodesFormNeedsALevel(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	blank := c.Get(p.Path("/tables/nodes/new"))
	if got := blank.Value("Save", "elevation_m"); got != "" {
		t.Errorf("the elevation starts as %q", got)
	}
	blank.Submit("Save", "id", "C").Want(http.StatusUnprocessableEntity, "an empty level is not taken as 0").
		Submit("Save", "elevation_m", "0").Want(http.StatusOK, "Revision 3")

	action, form := c.Get(p.Path("/tables/nodes/new")).Form("Save")
	form.Set("nodes.new.id", "D")
	form.Del("nodes.new.elevation_m")
	c.Do(http.MethodPost, action, strings.NewReader(form.Encode()), "Content-Type", formType).
		Want(http.StatusOK, "Revision 4")
}

func TestAListOfNumbersWithAnEmptyCellIsRefused(t *testing.T) {
	t.Parallel()
	c := webtest.New(t).As(accounts.Designer)
	p := twoPipes(c)
	form := c.Get(p.Path("/tables/patterns/new"))
	for _, gap := range []string{"\r\n\r\n", "\n \n", "\t\t", "\t\r\n", ";;", ", , "} {
		form.Submit("Save", "id", "Day", "multipliers", "1 0.5"+gap+"1.3").
			Want(http.StatusUnprocessableEntity, "an empty cell after value 2 (0.5)")
	}
	form.Submit("Save", "id", "Day", "multipliers", "1  0.5\t2;\r\n3, 4\r\n5\r\n\r\n").Want(http.StatusOK, "Revision 3")
	if got := fmt.Sprint(p.Rows(3, "patterns")["Day"]["multipliers"]); got != "[1 0.5 2 3 4 5]" {
		t.Errorf("the multipliers are %s", got)
	}
}
