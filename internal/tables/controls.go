package tables

import (
	"slices"

	"github.com/gradeline-water/gradeline/internal/calc/design"
	"github.com/gradeline-water/gradeline/internal/units"
)

type control = design.Control

// Controls switch a link on a level, a pressure or a time.
var Controls = define(Table{
	Name: "controls", Label: "Controls", Noun: "control",
	rows: many(func(d *design.Design) *[]control { return &d.Controls }),
	Columns: slices.Concat(
		group("Action: a status or a setting", append([]*Column{
			id(func(c *control) *string { return &c.ID }),
			ref("link", "Link", func(c *control) *design.Key { return &c.Link }, "pipes", "pumps", "valves").required(),
			choice("status", "Status", func(c *control) *design.Status { return &c.Status }, "", "By the setting", "open", "Open", "closed", "Closed"),
		}, settingColumns(byRow(controlSetting), func(c *control) *design.Amount { return &c.Setting })...)...),
		group("Trigger",
			choice("trigger", "When", func(c *control) *design.Trigger { return &c.When },
				"above", "Node is above", "below", "Node is below", "time", "Time from the start", "clock-time", "Time of day"),
			ref("node", "Node", func(c *control) *design.Key { return &c.Node }, "nodes"),
			optional("level_m", "Tank level", units.Head, func(c *control) *design.Opt { return &c.LevelM }).
				unranged(anyTrigger),
			optional("pressure_m", "Junction pressure", units.Pressure, func(c *control) *design.Opt { return &c.PressureM }).
				unranged(anyTrigger),
			optional("hours", "Time", units.Hours, func(c *control) *design.Opt { return &c.Hours }).within(0, 1e6).
				unranged(anyTime),
			flag("disabled", "Disabled", func(c *control) *bool { return &c.Disabled }).minor(),
			text("comment", "Comment", func(c *control) *string { return &c.Comment }).minor(),
		),
	),
	check: checking(func(v *validator, c *control) {
		setting := c.Setting.SettingOf(v.valveKind(c.Link))
		if c.Status != "" {
			setting = nil
		}
		v.needOnly(&c.Setting, setting, settingNames)
		v.needSwitchable(c.Link, c.Status)
		trigger := design.Amount{HeadM: c.LevelM, PressureM: c.PressureM, Value: c.Hours}
		used := &trigger.Value
		switch onNode := c.When == design.Above || c.When == design.Below; {
		case onNode != (c.Node != 0):
			v.fail("node", "A control on a level or a pressure needs a node, and one on a time has none.")
			return
		case onNode && v.node(c.Node).Kind == design.Junction:
			used = &trigger.PressureM
		case onNode:
			used = &trigger.HeadM
		}
		v.needOnly(&trigger, used, [4]string{"level_m", "pressure_m", "", "hours"})
	}),
})

// valveKind is empty for a pipe or a pump.
func (v *validator) valveKind(link design.Key) design.ValveKind {
	if _, i, ok := v.Locate(link, "valves"); ok {
		return v.design.Valves[i].Kind
	}
	return ""
}

// needSwitchable refuses an action that a link cannot take. An empty status means a setting.
func (v *validator) needSwitchable(link design.Key, status design.Status) {
	if _, i, isPipe := v.Locate(link, "pipes"); isPipe && v.design.Pipes[i].Status == design.CheckValve {
		v.fail("link", "Pipe %s has a check valve, which cannot be controlled.", v.design.Pipes[i].ID)
	} else if status == "" && (isPipe || v.valveKind(link) == design.GPV) {
		v.fail("status", "A pipe or a GPV can only be opened or closed.")
	}
}

// Rules are controls with several conditions and actions.
var Rules = define(Table{
	Name: "rules", Label: "Rules", Noun: "rule",
	rows: many(func(d *design.Design) *[]design.Rule { return &d.Rules }),
	Columns: []*Column{
		id(func(r *design.Rule) *string { return &r.ID }),
		number("priority", "Priority", units.Plain, func(r *design.Rule) *float64 { return &r.Priority }).or(0.0).help("The higher wins where two rules act on one link.").
			unranged(anyOrdinal),
		flag("disabled", "Disabled", func(r *design.Rule) *bool { return &r.Disabled }),
		text("comment", "Comment", func(r *design.Rule) *string { return &r.Comment }),
	},
})

type clause = design.Clause

// Clauses are the conditions and actions of rules.
var Clauses = define(Table{
	Name: "rule_clauses", Label: "Rule clauses", Noun: "clause",
	rows: many(func(d *design.Design) *[]clause { return &d.Clauses }),
	Columns: []*Column{
		ref("rule", "Rule", func(c *clause) *design.Key { return &c.Rule }, "rules"),
		integer("number", "Number", units.Count, func(c *clause) *int { return &c.Number }).unranged(anyOrdinal),
		choice("word", "Part", func(c *clause) *design.Word { return &c.Word }, "if", "If", "or", "Or", "then", "Then", "else", "Else"),
		ref("node", "Node", func(c *clause) *design.Key { return &c.Node }, "nodes"),
		ref("link", "Link", func(c *clause) *design.Key { return &c.Link }, "pipes", "pumps", "valves"),
		choice("attribute", "Attribute", func(c *clause) *design.Attribute { return &c.Attribute },
			"level", "Level", "head", "Head", "pressure", "Pressure", "demand", "Demand", "fill-time", "Hours to fill", "drain-time", "Hours to drain",
			"flow", "Flow", "status", "Status", "setting", "Setting", "time", "Hours from the start", "clock-time", "Hour of the day"),
		choice("relation", "Is", func(c *clause) *string { return &c.Relation }, "=", "=", "<>", "≠", "<", "<", "<=", "≤", ">", ">", ">=", "≥"),
		choice("status", "Status", func(c *clause) *design.Status { return &c.Status }, "", "", "open", "Open", "closed", "Closed", "active", "Active"),
		optional("head_m", "Head or level", units.Head, func(c *clause) *design.Opt { return &c.Amount.HeadM }).
			unranged(anyTrigger),
		optional("pressure_m", "Pressure", units.Pressure, func(c *clause) *design.Opt { return &c.Amount.PressureM }).
			unranged(anyTrigger),
		optional("flow_lps", "Flow", units.Flow, func(c *clause) *design.Opt { return &c.Amount.FlowLPS }).
			unranged(anyTrigger),
		optional("value", "Other value", units.Plain, func(c *clause) *design.Opt { return &c.Amount.Value }).
			usuallyBy(byRow(clauseValue)),
	},
	check: checking(checkClause),
}, "rule", "number")

func checkClause(v *validator, c *clause) {
	onLink := c.Attribute == design.FlowOf || c.Attribute == design.StatusOf || c.Attribute == design.SettingOf
	onTime := c.Attribute == design.RunTime || c.Attribute == design.ClockTime
	isAction := c.Word == design.Then || c.Word == design.Else
	switch {
	case onLink != (c.Link != 0):
		v.fail("link", "Flow, status and setting need a link, and other attributes have none.")
	case (onLink || onTime) && c.Node != 0 || !onLink && !onTime && c.Node == 0 && c.Attribute != design.DemandOf:
		v.fail("node", "Level, head, pressure and hours to fill or drain need a node. Demand may have one, and the rest have none.")
	case isAction && (c.Attribute != design.StatusOf && c.Attribute != design.SettingOf || c.Relation != "="):
		v.fail("attribute", "An action sets a status or a setting, with =.")
	case (c.Attribute == design.StatusOf) != (c.Status != ""):
		v.fail("status", "Give a status when the attribute is status, and only then.")
	case c.Status != "":
		v.needOnly(&c.Amount, nil, clauseAmounts)
	default:
		v.needOnly(&c.Amount, c.Operand(v.valveKind(c.Link)), clauseAmounts)
	}
	if isAction {
		v.needSwitchable(c.Link, c.Status)
	}
}

var clauseAmounts = [4]string{"head_m", "pressure_m", "flow_lps", "value"}
