// Runs models in EPANET, and prints the extremes that each node and pipe meets at any step.
//
//   node extremes.js LOADER < MODELS.json
//
// LOADER is the module that loads the toolkit. A model is {text, fire}, in SI units. With a fire, the extremes are
// those while it is drawn, from the first peak of the demand.
const fs = require("node:fs");
const { loadWorkspace } = require(process.argv[2]);

const upTo = (count) => Array.from({ length: count }, (_, i) => i + 1);

function eachStep(en, project, visit) {
  project.openH();
  project.initH(en.InitHydOption.NoSave);
  for (let more = true; more; more = Number(project.nextH()) > 0) {
    visit(Number(project.runH()));
  }
  project.closeH();
}

function peakTime(en, project, junctions) {
  let [peak, peakS] = [-1, 0];
  eachStep(en, project, (time) => {
    const total = junctions.reduce((sum, i) => sum + Math.max(project.getNodeValue(i, en.NodeProperty.Demand), 0), 0);
    if (total > peak + 1e-6) {
      [peak, peakS] = [total, time];
    }
  });
  return peakS;
}

// lightFire adds a demand that a pattern turns on at the peak, and ends the run with the fire.
function lightFire(en, project, junctions, fire) {
  const startS = peakTime(en, project, junctions);
  const stepS = Number(project.getTimeParameter(en.TimeParameter.PatternStep));
  const offsetS = Number(project.getTimeParameter(en.TimeParameter.PatternStart));
  const endS = startS + fire.hours * 3600;
  const burning = upTo(Math.ceil((endS + offsetS) / stepS) + 1).map((n) => (n * stepS - offsetS > startS ? 1 : 0));
  project.addPattern("fire");
  project.setPattern(project.getPatternIndex("fire"), burning);
  project.addDemand(project.getNodeIndex(fire.node), fire.lps, "fire", "");
  project.setTimeParameter(en.TimeParameter.Duration, endS);
  return startS;
}

function extremes(en, project, fire) {
  project.setOption(en.Option.Accuracy, 1e-6);
  project.setOption(en.Option.Trials, 500);
  const isJunction = (i) => project.getNodeType(i) === en.NodeType.Junction;
  const junctions = upTo(project.getCount(en.CountType.NodeCount)).filter(isJunction);
  const pipes = upTo(project.getCount(en.CountType.LinkCount)).filter((k) => project.getLinkType(k) <= en.LinkType.Pipe);
  const fromS = fire ? lightFire(en, project, junctions, fire) : 0;
  const metres = project.getFlowUnits() <= en.FlowUnits.AFD ? 0.3048 : 1;
  const found = { least: {}, greatest: {}, velocity: {}, gradient: {} };
  const keep = (values, id, value, pick) => {
    values[id] = pick(values[id] ?? value, value);
  };
  eachStep(en, project, (time) => {
    if (time < fromS) {
      return;
    }
    for (const i of junctions) {
      const head = project.getNodeValue(i, en.NodeProperty.Head);
      const pressure = metres * (head - project.getNodeValue(i, en.NodeProperty.Elevation));
      keep(found.least, project.getNodeId(i), pressure, Math.min);
      keep(found.greatest, project.getNodeId(i), pressure, Math.max);
    }
    for (const k of pipes) {
      const value = (property) => project.getLinkValue(k, en.LinkProperty[property]);
      keep(found.velocity, project.getLinkId(k), metres * value("Velocity"), Math.max);
      keep(found.gradient, project.getLinkId(k), (1000 * value("Headloss")) / value("Length"), Math.max);
    }
  });
  return found;
}

async function main() {
  const { en, workspace } = await loadWorkspace(Buffer.from(""));
  const results = JSON.parse(fs.readFileSync(0, "utf8")).map(({ text, fire }) => {
    workspace.writeFile("in.inp", text);
    const project = new en.Project(workspace);
    project.open("in.inp", "out.rpt", "");
    project.setStatusReport(0);
    const found = extremes(en, project, fire);
    project.close();
    return found;
  });
  process.stdout.write(JSON.stringify(results));
}

main();
