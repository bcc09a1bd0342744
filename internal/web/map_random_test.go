package web_test

import (
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/gradeline-water/gradeline/internal/browsertest"
)

// randomEdits makes 150 seeded edits of every kind, undoes and redoes them all, and returns what is then on the map.
const randomEdits = `(async () => {
	const edits = await import(new URL("edits.js", document.querySelector("script[src*='map/main']").src));
	const {model} = editor;
	let seed = 7;
	const random = () => (seed = seed * 48271 % 2147483647) / 2147483647;
	const any = (table) => model.all(table).at(random() * model.all(table).length).key;
	const place = () => [random() * 900, random() * 900];
	const pipe = (m) => edits.addLink(m, "pipes", any("nodes"), edits.nodeAt(m, {at: place()}), [place()]);
	const kinds = [
		pipe, pipe,
		(m) => edits.split(m, any("pipes"), place()),
		(m) => edits.join(m, any("nodes")),
		(m) => edits.insert(m, "pumps", any("pipes"), place(), false),
		(m) => edits.move(m, new Set([any("nodes"), any("nodes")]), place(), place()),
		(m) => edits.reverse(m, m.get(any("pipes"))),
		(m) => edits.spliceBends(m, any("pipes"), 0, 1, place()),
		(m) => edits.merge(m, edits.split(m, any("pipes"), place()).node, any("nodes")),
		(m) => [pipe(m), edits.remove(m, new Set([any("pipes")]))],
	];
	for (let i = 0; i < 150; i++) editor.edit("an edit", (m) => void kinds[Math.floor(random() * kinds.length)](m));
	editor.edit("the levels", (m) => {
		for (const {key, v} of m.all("nodes")) m.set(key, {elevation_m: v.elevation_m ?? 5});
	});
	while (model.undo());
	if (model.edits.length > 0) throw new Error("undoing everything left " + JSON.stringify(model.edits));
	while (model.redo());
	editor.modelChanged();
	return model.all("pipes").map(({v}) => [v.id, "from", model.get(v.from).v.id, "to", model.get(v.to).v.id, "length_m", v.length_m]);
})()`

// editAtRandom holds that whatever the tools make, the server takes, and stores as the map showed it.
func editAtRandom(u *mapUser) {
	u.open(mapStreet(u.client), "")
	shown := browsertest.Eval[[][]any](u.Browser, randomEdits)
	_, pipes := u.save()
	if len(pipes) != len(shown) || len(pipes) < 40 {
		u.t.Fatalf("the map had %d pipes, and the revision has %d", len(shown), len(pipes))
	}
	for _, pipe := range shown {
		name, _ := pipe[0].(string)
		u.has(pipes[name], pipe[1:]...)
	}
}

// typeAtRandom enters seeded values on a slow line, never waiting for the server, and ends each in one of the ways
// that people do. What must be stored is the last value that was typed for each element and not taken back.
func typeAtRandom(u *mapUser) {
	u.open(mapStreet(u.client), "")
	u.line.SetLatency(200 * time.Millisecond)
	defer u.line.SetLatency(0)
	random := rand.New(rand.NewPCG(14, 1))
	want := map[string]float64{"R": 50, "A": 10, "B": 20, "P1": 120, "P2": 100}
	names, at := []string{"R", "P1", "A", "P2", "B"}, 0
	for range 30 {
		// Never the same element twice running, which would be a double click.
		at = (at + 1 + random.IntN(len(names)-1)) % len(names)
		name, value := names[at], float64(1+random.IntN(999))/4
		if name[0] != 'P' && random.IntN(2) == 0 {
			value = -value
		}
		u.click(50*float64(at), 0)
		u.hurry(fmt.Sprint(value))
		switch random.IntN(6) {
		case 0:
			u.hurry(kb.Escape)
			continue
		case 1:
			if value != want[name] {
				u.hurry("\r")
				u.hurry("z", chromedp.KeyModifiers(chromedp.ModifierCtrl))
			}
			continue
		case 2:
			u.hurry("7" + kb.Backspace + "\t")
		case 3:
			u.hurry("\r")
		}
		want[name] = value
	}
	nodes, pipes := u.save()
	for name, value := range want {
		if name[0] == 'P' {
			u.has(pipes[name], "length_m", value)
		} else {
			u.has(nodes[name], "elevation_m", value)
		}
	}
}
