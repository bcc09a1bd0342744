package units

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/currency"
	"golang.org/x/text/unicode/norm"
)

// Store converts a value in this unit into the stored one. It drops the conversion's rounding
// error, so that 100 ft is 30.48 m and not 30.480000000000004.
func (u Unit) Store(shown float64) float64 {
	if u.Scale == 1 && u.Offset == 0 {
		return shown
	}
	v, _ := strconv.ParseFloat(strconv.FormatFloat((shown-u.Offset)/u.Scale, 'g', 14, 64), 64) // it reads what it wrote
	return v
}

// Stored is the unit in which a quantity is kept.
func Stored(q Quantity) Unit {
	if q == LongLength {
		q = Length
	}
	if u := SI.Unit(q); u.Scale == 1 && u.Offset == 0 {
		return u
	}
	return Unit{Scale: 1}
}

// spelling is a unit with the ways in which people write it.
type spelling struct {
	Unit
	keys []string
}

// spelt takes the unit's size in stored units, and its other spellings with spaces between.
func spelt(symbol string, size float64, others string) spelling {
	return spelling{Unit{Symbol: symbol, Scale: 1 / size}, append(strings.Fields(others), unitKey(symbol))}
}

const (
	secondsPerDay           = 86400
	litresPerImperialGallon = 4.54609
	litresPerCubicFoot      = 1000 * MetresPerFoot * MetresPerFoot * MetresPerFoot
	kPaPerMetreOfWater      = 9.80665
)

func distances(perMetre float64) []spelling {
	return []spelling{
		spelt("m", perMetre, "metre metres meter meters mtr mtrs mt rm rmt masl mamsl mmsl maod mahd"),
		spelt("mm", perMetre/1000, "millimetres millimeters"), spelt("cm", perMetre/100, ""),
		spelt("km", perMetre*1000, "kms kilometres kilometers"),
		spelt("ft", perMetre*MetresPerFoot, "feet foot lf ftmsl ftamsl"), spelt("in", perMetre*0.0254, `inch inches "`),
		spelt("yd", perMetre*3*MetresPerFoot, "yards"), spelt("mi", perMetre*5280*MetresPerFoot, "mile miles"),
	}
}

func flows(perLPS float64) []spelling {
	daily := perLPS / secondsPerDay
	return []spelling{
		spelt("L/s", perLPS, "lps lsec litress literss litressecond literssecond litressec"), spelt("L/min", perLPS/60, "lpm"),
		spelt("L/h", perLPS/3600, "lph lhr"), spelt("L/day", daily, "lpd ld litresday litersday"),
		spelt("m³/s", 1000*perLPS, "cms cumec cumecs m3sec"), spelt("m³/min", 1000*perLPS/60, ""),
		spelt("m³/h", perLPS/3.6, "cmh m3hr m3hour cumh cumhr"), spelt("m³/day", 1000*daily, "cmd m3d kld klday cumday"),
		spelt("ML/day", 1e6*daily, "mld"), spelt("gpm", LitresPerGallon*perLPS/60, "usgpm galmin"),
		spelt("gal/day", LitresPerGallon*daily, "gpd"), spelt("MGD", 1e6*LitresPerGallon*daily, "usmgd"),
		spelt("imperial gpm", litresPerImperialGallon*perLPS/60, "igpm"), spelt("imperial MGD", 1e6*litresPerImperialGallon*daily, "imgd"),
		spelt("ft³/s", litresPerCubicFoot*perLPS, "cfs cusec cusecs"),
	}
}

// atOneMetre takes a bare unit of flow, for an emitter, as its flow at 1 m of pressure.
func atOneMetre(flows []spelling) []spelling {
	for i := range flows {
		flows[i].Symbol += " at 1 m"
		flows[i].keys = append(flows[i].keys, unitKey(flows[i].Symbol))
	}
	return flows
}

var otherSpellings = map[Quantity][]spelling{
	Length: distances(1), LongLength: distances(1), Head: distances(1), Diameter: distances(1000), Roughness: distances(1000),
	Flow: flows(1), DailyFlow: flows(secondsPerDay / 1e6), DailyUse: flows(secondsPerDay),
	Pressure: {
		spelt("m", 1, "metres meters mh2o mwc mhead"), spelt("ft", MetresPerFoot, "feet"), spelt("kPa", 1/kPaPerMetreOfWater, ""),
		spelt("bar", 100/kPaPerMetreOfWater, "bars"), spelt("MPa", 1000/kPaPerMetreOfWater, ""), spelt("kgf/cm²", 10, "kgcm2 ksc"),
	},
	Emitter:       atOneMetre(flows(1)),
	LeakArea:      {spelt("mm² per 100 m", 1, "mm2")},
	LeakExpansion: {spelt("mm² per 100 m per m", 1, "mm2")},
	Count: {
		spelt("", 1, "no nos number count persons people inhabitants"),
		spelt("thousands", 1e3, "thousand 000 000s 1000s"), spelt("lakhs", 1e5, "lakh"), spelt("millions", 1e6, "million"),
	},
	Percent:   {spelt("%", 1, "percent pct"), spelt("fraction", 100, "")},
	PerCapita: {spelt("L/person/day", 1, "lpcd lcd lcapitaday lheadday lpd"), spelt("gal/person/day", LitresPerGallon, "gpcd")},
	Velocity:  {spelt("m/s", 1, "mps msec"), spelt("ft/s", MetresPerFoot, "fps")},
	Volume: {
		spelt("m³", 1, "cum kl"), spelt("L", 1e-3, "litres liters"), spelt("ML", 1e3, ""), spelt("ft³", litresPerCubicFoot/1000, "cuft"),
	},
	LandArea: {spelt("ha", 1, "hectares"), spelt("km²", 100, "sqkm"), spelt("m²", 1e-4, "sqm"), spelt("acres", 1/acresPerHectare, "acre ac")},
	Hours:    {spelt("h", 1, "hr hrs hours")},
	PricePerLength: {
		spelt("per m", 1, "metre meter rm rmt mtr"), spelt("per ft", 1/MetresPerFoot, "foot lf"), spelt("per km", 1e-3, ""),
	},
}

// spellingsOf joins the units that any system shows with the others that people use.
var spellingsOf = sync.OnceValue(func() map[Quantity][]spelling {
	all := map[Quantity][]spelling{}
	for q := range metric {
		var list []spelling
		for _, system := range Systems {
			list = append(list, spelling{system.Unit(q), []string{unitKey(system.Unit(q).Symbol)}})
		}
		for _, s := range append(list, otherSpellings[q]...) {
			if at := slices.IndexFunc(all[q], func(have spelling) bool { return have.Symbol == s.Symbol }); at >= 0 {
				all[q][at].keys = append(all[q][at].keys, s.keys...)
			} else {
				all[q] = append(all[q], s)
			}
		}
	}
	return all
})

func words(text string) []string {
	return strings.FieldsFunc(norm.NFKC.String(text), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.Is(unicode.Sc, r) && r != '%' && r != '"'
	})
}

// unitKey is what is left of a unit without case and punctuation: "m³ per h" and "M3/H" are both "m3h".
func unitKey(written string) string {
	// A unit given twice, as in a heading and in the row below it, must not turn m into mm.
	list := slices.Compact(words(strings.ReplaceAll(strings.ToLower(written), "per cent", "percent")))
	if len(list) > 1 && list[0] == "in" {
		list = list[1:]
	}
	return strings.Join(slices.DeleteFunc(list, func(word string) bool { return word == "per" }), "")
}

// FindUnit recognises a unit of a quantity as people write it. A currency in a price's unit is passed over.
func FindUnit(q Quantity, written string) (Unit, bool) {
	if q == Money || q == PricePerLength {
		_, written = SplitCurrency(written)
	}
	key := unitKey(written)
	for _, s := range spellingsOf()[q] {
		if slices.Contains(s.keys, key) {
			return s.Unit, true
		}
	}
	return Unit{}, false
}

// Known lists the units that a quantity can be read in.
func Known(q Quantity) (list []Unit) {
	for _, s := range spellingsOf()[q] {
		list = append(list, s.Unit)
	}
	return list
}

// IsCurrency reports whether a word is a currency's sign or ISO code.
func IsCurrency(word string) bool {
	word = strings.TrimSuffix(word, ".")
	_, err := currency.ParseISO(word)
	return err == nil || strings.EqualFold(word, "rs") ||
		len([]rune(word)) <= 3 && strings.ContainsFunc(word, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) && !strings.ContainsAny(word, "-(")
}

// SplitCurrency parts "USD/m" into "USD" and "m". The currency is empty if there is none.
func SplitCurrency(written string) (sign, rest string) {
	list := words(written)
	if len(list) > 1 && strings.EqualFold(list[0], "in") {
		list = list[1:]
	}
	if len(list) > 0 && IsCurrency(list[0]) {
		return list[0], strings.Join(list[1:], " ")
	}
	return "", written
}
