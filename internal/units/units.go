// Package units converts stored SI values into the units that a project shows, and formats them.
package units

// Quantity is a kind of measure. Each has one stored unit, named beside it.
type Quantity string

// The quantities that tables and workings use.
const (
	Plain          Quantity = ""
	Count          Quantity = "count"
	Year           Quantity = "year"
	Years          Quantity = "years"
	Percent        Quantity = "percent"
	Money          Quantity = "money"
	Coordinate     Quantity = "coordinate"       // the map's own unit, never converted
	Length         Quantity = "length"           // m
	LongLength     Quantity = "long-length"      // m, shown in km or miles
	Head           Quantity = "head"             // m; also levels
	Pressure       Quantity = "pressure"         // m of water
	Diameter       Quantity = "diameter"         // mm
	Roughness      Quantity = "roughness"        // mm
	Flow           Quantity = "flow"             // L/s
	DailyFlow      Quantity = "daily-flow"       // ML/day
	DailyUse       Quantity = "daily-use"        // L/day
	PerCapita      Quantity = "per-capita"       // L/person/day
	Velocity       Quantity = "velocity"         // m/s
	Gradient       Quantity = "gradient"         // m/km
	Volume         Quantity = "volume"           // m3
	Earthwork      Quantity = "earthwork"        // m3 of ground
	PricePerVolume Quantity = "price-per-volume" // money/m3
	LandArea       Quantity = "land-area"        // ha
	Density        Quantity = "density"          // people/ha
	Power          Quantity = "power"            // kW
	Energy         Quantity = "energy"           // kWh
	Stress         Quantity = "stress"           // MPa
	Modulus        Quantity = "modulus"          // GPa
	Temperature    Quantity = "temperature"      // °C
	Hours          Quantity = "hours"            // h
	Minutes        Quantity = "minutes"          // min
	Seconds        Quantity = "seconds"          // s
	Speed          Quantity = "speed"            // rpm
	PricePerLength Quantity = "price-per-length" // money/m
	Area           Quantity = "area"             // m2
	Inertia        Quantity = "inertia"          // kg m2
	Kilopascals    Quantity = "kilopascals"      // kPa
	Ratio          Quantity = "ratio"            // a plain number, to two places
	Emitter        Quantity = "emitter"          // L/s at 1 m of pressure
	LeakArea       Quantity = "leak-area"        // mm2 for 100 m of pipe
	LeakExpansion  Quantity = "leak-expansion"   // mm2 for 100 m of pipe and 1 m of pressure
)

// System is the set of units that a project shows. The zero value is SI with flows in L/s.
type System string

// The systems that a project can choose.
const (
	SI            System = "si"
	SICubicMetres System = "si-m3h"
	SIMegalitres  System = "si-mld"
	USCustomary   System = "us"
)

// Systems lists them, SI first.
var Systems = []System{SI, SICubicMetres, SIMegalitres, USCustomary}

// Unit shows a stored value as stored × Scale + Offset.
type Unit struct {
	Symbol   string
	Scale    float64
	Offset   float64
	Decimals int
}

// Conversion factors. All are exact but the last two, which are the field's conventions.
const (
	MetresPerFoot   = 0.3048
	LitresPerGallon = 3.785411784
	acresPerHectare = 1e4 / (43560 * MetresPerFoot * MetresPerFoot)
	psiPerMPa       = 1e6 * 0.0254 * 0.0254 / 4.4482216152605
	PSIPerMetre     = 0.4333 / MetresPerFoot
	KWPerHorsepower = 0.7457
)

func unit(symbol string, scale float64, decimals int) Unit {
	return Unit{Symbol: symbol, Scale: scale, Decimals: decimals}
}

var metric = map[Quantity]Unit{
	Plain:          unit("", 1, anyDecimals),
	Count:          unit("", 1, 0),
	Year:           unit("", 1, 0),
	Years:          unit("years", 1, anyDecimals),
	Percent:        unit("%", 1, 1),
	Money:          unit("", 1, 0),
	Coordinate:     unit("", 1, 2),
	Length:         unit("m", 1, 1),
	LongLength:     unit("km", 1e-3, 2),
	Head:           unit("m", 1, 2),
	Pressure:       unit("m", 1, 1),
	Diameter:       unit("mm", 1, 1),
	Roughness:      unit("mm", 1, 3),
	Flow:           unit("L/s", 1, 2),
	DailyFlow:      unit("ML/day", 1, 3),
	DailyUse:       unit("L/day", 1, 0),
	PerCapita:      unit("L/person/day", 1, 0),
	Velocity:       unit("m/s", 1, 2),
	Gradient:       unit("m/km", 1, 2),
	Volume:         unit("m³", 1, 1),
	Earthwork:      unit("m³", 1, 1),
	PricePerVolume: unit("per m³", 1, 3),
	LandArea:       unit("ha", 1, 1),
	Density:        unit("people/ha", 1, 0),
	Power:          unit("kW", 1, 1),
	Energy:         unit("kWh", 1, 0),
	Stress:         unit("MPa", 1, 1),
	Modulus:        unit("GPa", 1, 1),
	Temperature:    unit("°C", 1, 0),
	Hours:          unit("h", 1, anyDecimals),
	Minutes:        unit("min", 1, anyDecimals),
	Seconds:        unit("s", 1, anyDecimals),
	Speed:          unit("rpm", 1, 0),
	PricePerLength: unit("per m", 1, 2),
	Area:           unit("m²", 1, 3),
	Inertia:        unit("kg m²", 1, anyDecimals),
	Kilopascals:    unit("kPa", 1, 1),
	Ratio:          unit("", 1, 2),
	Emitter:        unit("L/s at 1 m", 1, anyDecimals),
	LeakArea:       unit("mm² per 100 m", 1, anyDecimals),
	LeakExpansion:  unit("mm² per 100 m per m", 1, anyDecimals),
}

// departures lists where each system differs from the metric table.
var departures = map[System]map[Quantity]Unit{
	SICubicMetres: {Flow: unit("m³/h", 3.6, 1)},
	SIMegalitres:  {Flow: unit("ML/day", 0.0864, 3)},
	USCustomary: {
		Length:         unit("ft", 1/MetresPerFoot, 0),
		LongLength:     unit("mi", 1/(5280*MetresPerFoot), 2),
		Head:           unit("ft", 1/MetresPerFoot, 2),
		Pressure:       unit("psi", PSIPerMetre, 1),
		Diameter:       unit("in", 1/25.4, 2),
		Roughness:      unit("millifeet", 1/MetresPerFoot, 3),
		Flow:           unit("gpm", 60/LitresPerGallon, 1),
		DailyFlow:      unit("MGD", 1/LitresPerGallon, 3),
		DailyUse:       unit("gal/day", 1/LitresPerGallon, 0),
		PerCapita:      unit("gal/person/day", 1/LitresPerGallon, 1),
		Velocity:       unit("ft/s", 1/MetresPerFoot, 2),
		Gradient:       unit("ft/1000 ft", 1, 2),
		Volume:         unit("gal", 1000/LitresPerGallon, 0),
		Earthwork:      unit("yd³", 1/(27*MetresPerFoot*MetresPerFoot*MetresPerFoot), 1),
		PricePerVolume: unit("per 1,000 gal", LitresPerGallon, 3),
		LandArea:       unit("acres", acresPerHectare, 1),
		Density:        unit("people/acre", 1/acresPerHectare, 1),
		Power:          unit("hp", 1/KWPerHorsepower, 1),
		Stress:         unit("psi", psiPerMPa, 0),
		Modulus:        unit("ksi", psiPerMPa, 0),
		Temperature:    {Symbol: "°F", Scale: 1.8, Offset: 32},
		PricePerLength: unit("per ft", MetresPerFoot, 2),
		Area:           unit("ft²", 1/(MetresPerFoot*MetresPerFoot), 2),
		Inertia:        unit("lb ft²", 1/(0.45359237*MetresPerFoot*MetresPerFoot), anyDecimals),
		Kilopascals:    unit("psi", psiPerMPa/1000, 1),
		LeakArea:       unit("in² per 100 ft", MetresPerFoot/(25.4*25.4), anyDecimals),
		LeakExpansion:  unit("in² per 100 ft per psi", MetresPerFoot/(25.4*25.4)/PSIPerMetre, anyDecimals),
	},
}

// Unit returns the unit in which the system shows a quantity.
func (s System) Unit(q Quantity) Unit {
	if q == Emitter {
		return s.emitterUnit()
	}
	if u, ok := departures[s.Choice()][q]; ok {
		return u
	}
	return metric[q]
}

// Show converts a stored value into the system's unit.
func (s System) Show(q Quantity, stored float64) float64 {
	u := s.Unit(q)
	return stored*u.Scale + u.Offset
}

// Store converts a value in the system's unit into the stored one.
func (s System) Store(q Quantity, shown float64) float64 {
	u := s.Unit(q)
	return (shown - u.Offset) / u.Scale
}
