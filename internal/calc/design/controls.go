package design

// Trigger says when a control acts.
type Trigger string

// The triggers of a control.
const (
	Above   Trigger = "above"
	Below   Trigger = "below"
	AtTime  Trigger = "time"
	AtClock Trigger = "clock-time"
)

// Control gives a link a status or, with no status, a setting.
type Control struct {
	Row
	ID      string
	Link    Key
	Status  Status
	Setting Amount
	When    Trigger
	Node    Key
	// LevelM is the trigger for a tank or reservoir, PressureM for a junction, and Hours for a time.
	LevelM, PressureM, Hours Opt
	Disabled                 bool
	Comment                  string
}

// Rule is a control with several conditions and actions, which are its Clause rows.
type Rule struct {
	Row
	ID       string
	Priority float64
	Disabled bool
	Comment  string
}

// Word is a clause's part in its rule.
type Word string

// The parts of a rule. A condition is If or Or. Or joins the one before it, and binds more tightly than If.
const (
	If   Word = "if"
	Or   Word = "or"
	Then Word = "then"
	Else Word = "else"
)

// Attribute is what a clause tests or sets.
type Attribute string

// The attributes. Times are in hours.
const (
	DemandOf    Attribute = "demand"
	HeadOf      Attribute = "head"
	LevelOf     Attribute = "level"
	PressureOf  Attribute = "pressure"
	FillTimeOf  Attribute = "fill-time"
	DrainTimeOf Attribute = "drain-time"
	FlowOf      Attribute = "flow"
	StatusOf    Attribute = "status"
	SettingOf   Attribute = "setting"
	RunTime     Attribute = "time"
	ClockTime   Attribute = "clock-time"
)

// Clause is one condition or action of a rule, about a node, a link or, with neither, the system.
type Clause struct {
	Row
	Rule      Key
	Number    int
	Word      Word
	Node      Key
	Link      Key
	Attribute Attribute
	// Relation is =, <>, <, <=, > or >=.
	Relation string
	Status   Status
	Amount   Amount
}

// Operand returns the field of the clause's amount that its attribute uses. valve is the kind of the link, if it is a valve.
func (c *Clause) Operand(valve ValveKind) *Opt {
	switch c.Attribute {
	case DemandOf, FlowOf:
		return &c.Amount.FlowLPS
	case HeadOf, LevelOf:
		return &c.Amount.HeadM
	case PressureOf:
		return &c.Amount.PressureM
	case SettingOf:
		return c.Amount.SettingOf(valve)
	default:
		return &c.Amount.Value
	}
}
