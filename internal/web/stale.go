package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/gradeline-water/gradeline/internal/fault"
	"github.com/gradeline-water/gradeline/internal/projects"
	"github.com/gradeline-water/gradeline/internal/review"
	"github.com/gradeline-water/gradeline/templates"
)

// A form that makes no revision carries what its page showed, in templates.ShownField. That is held against what is
// stored, under the store's lock. A form that was overtaken comes back up to date, so that sending it again is a
// decision. One without the field is taken as it is.

// setting is a part of a form that is merged as one.
type setting struct {
	label string
	names []string
	// isSet is for tick boxes under one name, which are merged one by one.
	isSet bool
	// hidden is for a value that would tell a reader nothing.
	hidden bool
}

func (s setting) same(a, b url.Values) bool {
	return !slices.ContainsFunc(s.names, func(name string) bool { return a.Get(name) != b.Get(name) })
}

func (s setting) words(now url.Values) string {
	if s.hidden {
		return s.label + " was changed."
	}
	var values []string
	for _, name := range s.names {
		if value := now.Get(name); value != "" {
			values = append(values, "“"+value+"”")
		}
	}
	return fmt.Sprintf("%s is now %s.", s.label, cmp.Or(strings.Join(values, ", "), "empty"))
}

// showing is a form's values as they are stored, with the record of that.
func showing(stored url.Values) url.Values {
	stored.Set(templates.ShownField, stored.Encode())
	return stored
}

// shownIn is what the request's form showed, or nil if it does not say.
func shownIn(c echo.Context) (url.Values, error) {
	text := c.Request().PostForm.Get(templates.ShownField)
	if text == "" {
		return nil, nil
	}
	shown, err := url.ParseQuery(text)
	if err != nil {
		return nil, fault.New(fault.BadInput, "The form does not say what it showed. Open its page again.")
	}
	return shown, nil
}

func setField(c echo.Context, name string, values ...string) {
	r := c.Request()
	r.PostForm[name], r.Form[name] = values, values
	if len(values) == 0 {
		r.PostForm.Del(name)
		r.Form.Del(name)
	}
}

const mergedKey = "merged"

// catchUp rewrites the request's form as if it had been filled in on what is stored now: what the user left alone
// takes the stored value. It fails if both have changed a setting, which then keeps what was typed.
func catchUp(c echo.Context, now url.Values, settings ...setting) error {
	shown, err := shownIn(c)
	if shown == nil {
		return err
	}
	typed := c.Request().PostForm
	var clashes []string
	for _, s := range settings {
		switch {
		case s.isSet:
			setField(c, s.names[0], mergeSets(shown[s.names[0]], typed[s.names[0]], now[s.names[0]])...)
		case s.same(typed, shown):
			for _, name := range s.names {
				setField(c, name, now[name]...)
			}
		case !s.same(now, shown) && !s.same(now, typed):
			clashes = append(clashes, s.words(now))
		}
	}
	c.Set(mergedKey, shown.Encode() != now.Encode())
	if clashes != nil {
		return overtake(c, now.Encode(), clashes)
	}
	setField(c, templates.ShownField, now.Encode())
	return nil
}

func mergeSets(shown, typed, now []string) []string {
	var merged []string
	for _, v := range slices.Concat(now, typed) {
		removed := slices.Contains(shown, v) && (!slices.Contains(typed, v) || !slices.Contains(now, v))
		if !removed && !slices.Contains(merged, v) {
			merged = append(merged, v)
		}
	}
	return merged
}

// redirectMerged follows a save, and has the page say so if the form had to catch up.
func redirectMerged(c echo.Context, address string) error {
	if c.Get(mergedKey) == true {
		address += "&" + templates.MergedQuery + "=yes"
	}
	return redirect(c, address)
}

var errOvertaken = errors.New("the form was overtaken")

// overtake brings the request's form up to date, and returns the refusal that says what has changed.
func overtake(c echo.Context, shown string, changes []string) error {
	setField(c, templates.ShownField, shown)
	refusal := fault.New(fault.Conflict,
		"Nothing was saved, because this changed after you opened the page. Send it again only if you still mean it.")
	refusal.Details = changes
	if form := c.Request().MultipartForm; form != nil && len(form.File) > 0 {
		refusal.Message += " The file must be chosen again."
	}
	return errors.Join(refusal, errOvertaken)
}

// shownNumber reads what the form of an act showed: the newest revision, or the length of the review's trail.
func shownNumber(c echo.Context) (int, error) {
	return parseWhole(templates.ShownField, c.Request().PostForm.Get(templates.ShownField))
}

// asOvertaken words a store's finding that an act was decided on an old page. It passes any other error on.
func asOvertaken(c echo.Context, err error) error {
	if moved, ok := errors.AsType[*projects.MovedOn](err); ok {
		return overtake(c, strconv.Itoa(moved.Head.Number), []string{moved.Error()})
	}
	if unseen, ok := errors.AsType[*review.Unseen](err); ok {
		return overtake(c, strconv.Itoa(unseen.TrailLength), templates.Deeds(unseen.Events))
	}
	return err
}

// askAgain holds the form of an act that was overtaken, for the user to confirm. It passes any other error on.
func askAgain(c echo.Context, err error, question, button, back string) error {
	if err = asOvertaken(c, err); !errors.Is(err, errOvertaken) {
		return err
	}
	f := describe(err)
	return showHeld(c, http.StatusConflict, templates.Setback{
		Title: question, Message: f.Message, Details: f.lines, Confirm: button, Back: back,
	})
}
