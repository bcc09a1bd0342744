// What can be done to a network. Each function runs within Model.change, and takes places on the plane.

import { along, chainage, lineLength, nearestOn, pairs, shifted } from "./geometry.js";
import { isLink, Refusal, same } from "./model.js";

/** @import {Model} from "./model.js" */
/** @import {Point, Row, Values} from "./types.js" */
/** @typedef {{at: Point, node?: number, pipe?: number}} Spot A place, and the node or pipe that it snapped to. */

/** @type {Record<string, string>} */
const PREFIXES = { junction: "J", reservoir: "R", tank: "T", pipes: "P", pumps: "PU", valves: "V" };

// Tanks and valves cannot be saved without these, so they start with figures to be typed over.
const TANK = { initial_level_m: 2, min_level_m: 0, max_level_m: 4, tank_diameter_m: 10 };
/** @type {Record<string, Values>} */
const STARTS = { pipes: { length_m: 1, length_drawn: true }, pumps: {}, valves: { diameter_mm: 150, setting_m: 30 } };

/** @param {Model} m @param {Row} link */
export function lineOf(m, link) {
  return m.course(link).map((p) => m.projection.toPlane(p));
}

/** @param {Model} m @param {Point[]} bends */
function verticesOf(m, bends) {
  return bends.flatMap((p) => m.coordinates(p));
}

/**
 * Stores the laid-out positions of nodes that are about to be built on. If no node has a position,
 * it stores them all, since the rest would otherwise be laid out afresh round these.
 * @param {Model} m @param {number[]} keys
 */
function pin(m, keys) {
  const nodes = m.all("nodes");
  for (const node of nodes.some((n) => n.v.x !== null) ? keys.map((key) => m.get(key)) : nodes) {
    const [x, y] = m.coordinates(m.projection.toPlane(m.place(node)));
    if (node.v.x === null) m.set(node.key, { x, y });
  }
}

/** @param {Model} m @param {Point} at @param {string} kind @param {Values} values */
function addNode(m, at, kind, values) {
  const [x, y] = m.coordinates(at);
  const id = m.freeName("nodes", PREFIXES[kind]);
  // A level that is not known stays empty, and must be typed before the node can be saved.
  return m.add("nodes", { elevation_m: null, ...values, ...(kind === "tank" ? TANK : {}), id, kind, x, y });
}

/**
 * The node at a spot: the one that is there, one that splits the pipe there, or a new one that takes
 * the elevation and zone of the node `like`.
 * @param {Model} m @param {Spot} spot @param {number} [like]
 */
export function nodeAt(m, spot, like, kind = "junction") {
  pin(m, spot.node === undefined ? [] : [spot.node]);
  if (spot.node !== undefined) return spot.node;
  if (spot.pipe !== undefined) return split(m, spot.pipe, spot.at, kind).node;
  const near = like === undefined ? undefined : m.get(like).v;
  return addNode(m, spot.at, kind, near?.kind === "junction" ? { elevation_m: near.elevation_m, zone: near.zone } : {});
}

/** @param {Model} m @param {string} table @param {number} from @param {number} to @param {Point[]} bends */
export function addLink(m, table, from, to, bends) {
  if (from === to) throw new Refusal("Both ends would be at the same node.");
  pin(m, [from, to]);
  return m.add(table, { ...STARTS[table], id: m.freeName(table, PREFIXES[table]), from, to, vertices: verticesOf(m, bends) });
}

/**
 * Cuts a pipe at a new node. The halves share a typed length in proportion. The first keeps the
 * name, the status and the minor loss, so that the whole behaves as before.
 * @param {Model} m @param {number} key @param {Point} near
 */
export function split(m, key, near, kind = "junction") {
  const pipe = m.get(key);
  const line = lineOf(m, pipe);
  pin(m, [pipe.v.from, pipe.v.to]);
  const { at, segment } = nearestOn(line, near);
  const share = Math.min(0.9999, Math.max(0.0001, chainage(line, at) / (lineLength(line) || 1)));
  // A reservoir's elevation is its water level, and a tank may stand on a tower: neither is the ground.
  const ends = [m.get(pipe.v.from).v, m.get(pipe.v.to).v];
  const [a, b] = ends.map((end, i) => (end.kind === "junction" || ends[1 - i].kind !== "junction" ? end : ends[1 - i]));
  const onGround = kind !== "reservoir" && [a, b].every((end) => end.kind === "junction" && end.elevation_m !== null);
  const elevation_m = onGround ? Number((a.elevation_m + (b.elevation_m - a.elevation_m) * share).toFixed(2)) : null;
  const node = addNode(m, at, kind, { elevation_m, zone: kind === "junction" ? (share < 0.5 ? a : b).zone : null });
  const first = Number((pipe.v.length_m * share).toPrecision(6));
  m.set(key, { to: node, vertices: verticesOf(m, line.slice(1, segment + 1)), length_m: first });
  const second = m.add("pipes", {
    ...pipe.v,
    id: m.freeName("pipes", PREFIXES.pipes),
    from: node,
    vertices: verticesOf(m, line.slice(segment + 1, -1)),
    length_m: Number((pipe.v.length_m - first).toPrecision(12)),
    status: "open",
    minor_loss: 0,
  });
  return { node, second };
}

/**
 * Sets a pump or a valve into a pipe, between two new junctions a short way apart.
 * @param {Model} m @param {string} table @param {number} key @param {Point} near @param {boolean} backwards It faces the pipe's first node.
 */
export function insert(m, table, key, near, backwards) {
  const gapM = 2;
  const inlet = split(m, key, near);
  const rest = lineOf(m, m.get(inlet.second));
  const outlet = split(m, inlet.second, along(rest, Math.min(gapM / m.projection.metresPerUnit(near), lineLength(rest) / 4)).at);
  const stub = m.get(inlet.second).v;
  m.put(inlet.second, undefined);
  m.set(outlet.second, { id: stub.id, length_m: Number((stub.length_m + m.get(outlet.second).v.length_m).toPrecision(12)) });
  return backwards ? addLink(m, table, outlet.node, inlet.node, []) : addLink(m, table, inlet.node, outlet.node, []);
}

/** @param {Model} m @param {Row} node */
function refuseIfOwner(m, node) {
  if (m.inputs.owners.includes(node.key)) throw new Refusal(`${node.v.id} has further demands, which would be lost. Move them first.`);
}

/** Makes one pipe of the two at a junction, and removes the junction. @param {Model} m @param {number} key */
export function join(m, key) {
  const node = m.get(key);
  const pipes = m.linksAt(new Set([key]));
  if (node.v.kind !== "junction" || pipes.length !== 2 || pipes.some((p) => p.table !== "pipes")) {
    throw new Refusal("Pipes can be joined only at a junction where exactly two meet.");
  }
  const held = ["demand_lps", "emitter_lps", "population", "plots", "fire"].find((name) => node.v[name]);
  if (held) throw new Refusal(`“${m.column("nodes", held)?.label}” of ${node.v.id} would be lost. Clear it first.`);
  refuseIfOwner(m, node);
  const [kept, gone] = pipes[0].key < 0 && pipes[1].key > 0 ? [pipes[1], pipes[0]] : pipes;
  const own = ["id", "from", "to", "length_m", "length_drawn", "vertices", "minor_loss", "tag", "comment"];
  const differs = m.tables.pipes.columns.find(
    (c) => !own.includes(c.name) && !same(kept.v[c.name], gone.v[c.name]) && !(c.name === "status" && gone.v.status === "open"),
  );
  if (differs) throw new Refusal(`${kept.v.id} and ${gone.v.id} differ in “${differs.label}”. Make them alike first.`);
  const [onwards, leaves] = [kept.v.to === key, gone.v.from === key];
  const far = leaves ? gone.v.to : gone.v.from;
  if (far === (onwards ? kept.v.from : kept.v.to)) throw new Refusal("Both ends of the joined pipe would be at the same node.");
  if (gone.v.status === "check-valve" && onwards !== leaves) throw new Refusal("The two check valves face opposite ways.");
  const other = onwards === leaves ? m.course(gone) : m.course(gone).reverse();
  const line = onwards ? [...m.course(kept), ...other.slice(1)] : [...other, ...m.course(kept).slice(1)];
  m.set(kept.key, {
    [onwards ? "to" : "from"]: far,
    vertices: node.v.x === null ? [] : line.slice(1, -1).flat(),
    length_m: Number((kept.v.length_m + gone.v.length_m).toPrecision(12)),
    length_drawn: kept.v.length_drawn && gone.v.length_drawn,
    minor_loss: kept.v.minor_loss + gone.v.minor_loss,
  });
  m.put(gone.key, undefined);
  m.put(key, undefined);
  return kept.key;
}

/** Hands a junction's links and demand to another node, and removes it. @param {Model} m @param {number} key @param {number} intoKey */
export function merge(m, key, intoKey) {
  const [node, into] = [m.get(key), m.get(intoKey)];
  if (node.v.kind !== "junction") throw new Refusal(`A ${node.v.kind} cannot be merged away. Drag the junction onto it instead.`);
  refuseIfOwner(m, node);
  const summed = ["demand_lps", "emitter_lps", "population", "plots"].filter((name) => node.v[name]);
  if (summed.length > 0 && into.v.kind !== "junction") throw new Refusal(`A ${into.v.kind} cannot take the demand of ${node.v.id}.`);
  if (node.v.demand_lps && into.v.demand_lps && node.v.pattern !== into.v.pattern) {
    throw new Refusal(`The demands of ${node.v.id} and ${into.v.id} follow different patterns, so they cannot be added.`);
  }
  pin(m, [intoKey]);
  if (node.v.demand_lps) m.set(intoKey, { pattern: node.v.pattern });
  if (node.v.fire && !into.v.fire) m.set(intoKey, { fire: true, fire_flow_lps: node.v.fire_flow_lps });
  if (into.v.kind === "junction") m.set(intoKey, { zone: into.v.zone ?? node.v.zone });
  for (const name of summed) m.set(intoKey, { [name]: Number((into.v[name] + node.v[name]).toPrecision(12)) });
  for (const link of m.linksAt(new Set([key]))) {
    if (link.v.from === intoKey || link.v.to === intoKey) m.put(link.key, undefined);
    else m.set(link.key, { [link.v.from === key ? "from" : "to"]: intoKey });
  }
  m.put(key, undefined);
}

/** Drops a node on a pipe, which is cut there and connected to it. @param {Model} m @param {number} key @param {number} pipe @param {Point} at */
export function connect(m, key, pipe, at) {
  const { node, second } = split(m, pipe, at);
  const { x, y } = m.get(node).v;
  m.set(key, { x, y });
  m.set(pipe, { to: key });
  m.set(second, { from: key });
  m.put(node, undefined);
}

/** Moves nodes, and the bends of links that move at both ends. @param {Model} m @param {Set<number>} nodes @param {Point} from @param {Point} to */
export function move(m, nodes, from, to) {
  pin(m, [...nodes]);
  const moved = (/** @type {Point} */ p) => m.coordinates(shifted(m.projection.toPlane(p), from, to));
  for (const key of nodes) {
    const [x, y] = moved(m.place(m.get(key)));
    m.set(key, { x, y });
  }
  for (const link of m.linksAt(nodes)) {
    if (nodes.has(link.v.from) && nodes.has(link.v.to)) m.set(link.key, { vertices: pairs(link.v.vertices).flatMap(moved) });
  }
}

/** Removes `count` bends from an index on, and adds one there if `at` is given. @param {Model} m @param {number} key @param {number} index @param {number} count @param {Point} [at] */
export function spliceBends(m, key, index, count, at) {
  const link = m.get(key);
  const bends = m.course(link).slice(1, -1);
  pin(m, [link.v.from, link.v.to]);
  bends.splice(index, count, ...(at ? [m.coordinates(at)] : []));
  m.set(key, { vertices: bends.flat() });
}

/** @param {Model} m @param {Row} link */
export function reverse(m, { key, v }) {
  m.set(key, { from: v.to, to: v.from, vertices: pairs(v.vertices).reverse().flat() });
}

/** Deletes elements, and the links that would be left without an end. Returns all that went. @param {Model} m @param {Set<number>} keys */
export function remove(m, keys) {
  const gone = new Set([...[...keys].map((key) => m.get(key)), ...m.linksAt(keys)]);
  for (const row of gone) m.put(row.key, undefined);
  return [...gone];
}

/** Brings back a deleted row as it was saved: a link with its ends, and a node with the links that it can have again. @param {Model} m @param {number} key */
export function restore(m, key) {
  const row = m.saved.get(key);
  if (!row || m.rows.has(key)) return;
  for (const each of isLink(row) ? [row.v.from, row.v.to, key] : [key]) if (!m.rows.has(each)) m.put(each, m.saved.get(each));
  for (const link of m.saved.values()) {
    const ends = [link.v.from, link.v.to];
    if (ends.includes(key) && !m.rows.has(link.key) && ends.every((end) => m.rows.has(end))) m.put(link.key, link);
  }
}

/**
 * Sets one field, and those that must change with it.
 * @param {Model} m @param {number} key @param {string} name @param {any} value
 * @param {unknown} [sizeInForce] The size that an auto pipe was last given.
 */
export function setField(m, key, name, value, sizeInForce) {
  const row = m.get(key);
  const { v, table } = row;
  if (name === "id" && m.namesakes(table).some((other) => other.key !== key && other.v.id === value)) {
    throw new Refusal(`There is already a ${table === "nodes" ? "node" : "link"} called ${value}.`);
  }
  if (isLink(row) && ((name === "from" && value === v.to) || (name === "to" && value === v.from))) {
    throw new Refusal("Both ends would be at the same node.");
  }
  if (table === "nodes" && (name === "x" || name === "y")) {
    const [x, y] = m.place(row);
    m.inputs.laidOut[key] ??= [x, y];
    m.set(key, value === null ? { x: null, y: null } : { x, y });
  }
  if (table === "nodes" && name === "kind" && value === "tank" && v.max_level_m === null) m.set(key, TANK);
  if (table === "pipes") m.set(key, withPipeField(m, v, name, value, sizeInForce));
  if (table === "pumps" && value !== null && (name === "curve" || name === "power_kw")) m.set(key, { curve: null, power_kw: null });
  if (table === "valves" && name === "kind") {
    /** @type {Record<string, string>} */
    const used = { prv: "setting_m", psv: "setting_m", pbv: "setting_m", fcv: "setting_lps", tcv: "setting", pcv: "setting" };
    for (const setting of new Set(Object.values(used))) if (setting !== used[value]) m.set(key, { [setting]: null });
    if (value !== v.kind) m.set(key, { curve: null, setting: null });
  }
  m.set(key, { [name]: value });
}

/** The same consequences as the server's adjustPipe. @param {Model} m @param {Values} v @param {string} name @param {any} value @param {unknown} sizeInForce @returns {Values} */
function withPipeField(m, v, name, value, sizeInForce) {
  const sizing = v.sizing === "auto" ? "chosen" : v.sizing;
  if (name === "length_m") return { length_drawn: false };
  if (name === "size" && value) return { diameter_mm: null, sizing };
  if (name === "diameter_mm" && value) return { size: "", sizing };
  if (name === "sizing" && value === "auto") return { size: "", diameter_mm: null };
  const listed = m.column("pipes", "size")?.options?.some(([size]) => size === sizeInForce);
  return name === "sizing" && v.sizing === "auto" && listed ? { size: sizeInForce } : {};
}
