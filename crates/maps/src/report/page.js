// Fills in the page, and ties its parts together.
import { ALARM, colourings, INK } from "./colours.js";
import { listenToMap } from "./gestures.js";
import { display, showNodes } from "./map.js";
import { aggregators, children, counted, data, devices, distance, element, ids, isAdded, isStation, measures, number, pathFrom, served, stations, worded } from "./network.js";
import { spread } from "./spread.js";

const IDS_PER_PAGE = 60;
const MOST_MATCHES = 12;
const byId = (id) => document.getElementById(id);

function linkTo(node) {
  return element("button", { className: "id", onclick: () => goTo(node) }, ids[node]);
}

function goTo(node) {
  choose(node);
  showNodes(pathFrom(node));
  byId("map-section").scrollIntoView({ block: "nearest" });
}

function facts(node) {
  const senders = counted(children[node], "child", "children");
  if (isStation(node)) return [`${isAdded(node) ? "Added base station" : "Base station"} with ${senders}`];
  if (data.parents[node] < 0) return [`Unserved: ${data.unserved.find((group) => group.devices.includes(node)).reason}`];
  const known = measures.filter(({ values }) => values[node] !== null);
  return [
    children[node] ? `Aggregator with ${senders}` : "Leaf",
    ...known.map((measure) => `${measure.name}: ${worded(measure, measure.values[node])}`),
    ...(data.hasMains[node] ? ["Mains power"] : []),
  ];
}

/** Shows the path of a node, on the map and in words. */
function choose(node) {
  const path = node === undefined ? [] : pathFrom(node);
  display({ path });
  if (path.length === 0) return byId("path").replaceChildren(element("p", { className: "help" }, "Click a device to see its path to a base station."));
  const step = (stop) => {
    const metres = data.linkMetres[stop] ?? null;
    const link = metres === null ? [] : [element("p", { className: "link" }, `↓ ${distance(metres)}`)];
    return element("li", {}, linkTo(stop), ...facts(stop).map((fact) => element("p", {}, fact)), ...link);
  };
  const heading = path.length > 1 ? `Path of ${counted(path.length - 1, "hop")}` : "Selected";
  byId("path").replaceChildren(element("h3", {}, heading), element("ol", {}, ...path.map(step)));
}

function colourBy({ groups }) {
  display({ groups });
  const sites = [
    { name: "Base station", colour: INK, shape: "square", members: stations.filter((station) => !isAdded(station)) },
    { name: "Added base station", colour: INK, shape: "diamond", members: stations.filter(isAdded) },
  ];
  const entry = ({ name, colour, shape = "dot", members }) =>
    element("li", {}, element("i", { className: shape, style: `color: ${colour}` }), element("span", {}, name), element("b", {}, number(members.length)));
  byId("legend").replaceChildren(...[...groups, ...sites].filter(({ members }) => members.length).map(entry));
}

function search(text) {
  const nodesWhere = (test) => [...ids.keys()].filter((node) => test(ids[node]));
  const [exact, part] = [nodesWhere((id) => id === text || id === text.trim()), text.trim().toLowerCase()];
  const found = exact.length ? exact : nodesWhere((id) => id.toLowerCase().includes(part));
  if (found.length === 1) return goTo(found[0]);
  choose();
  if (part === "") return;
  const more = found.length > MOST_MATCHES ? `; these are the first ${MOST_MATCHES}` : "";
  byId("path").replaceChildren(
    element("p", {}, found.length ? `${number(found.length)} ids contain “${text}”${more}.` : `No id contains “${text}”.`),
    element("div", { className: "ids" }, ...found.slice(0, MOST_MATCHES).map(linkTo)),
  );
}

/** Links to these devices, a page at a time. */
function pagedIds(members) {
  const [list, place] = [element("div", { className: "ids" }), element("span", { ariaLive: "polite" })];
  const [back, next] = ["Previous", "Next"].map((name) => element("button", {}, name));
  const turnTo = (first) => {
    const end = Math.min(first + IDS_PER_PAGE, members.length);
    list.replaceChildren(...members.slice(first, end).map(linkTo));
    place.textContent = `${number(first + 1)} to ${number(end)} of ${number(members.length)}`;
    Object.assign(back, { disabled: first === 0, onclick: () => turnTo(first - IDS_PER_PAGE) });
    Object.assign(next, { disabled: end === members.length, onclick: () => turnTo(end) });
  };
  turnTo(0);
  return members.length > IDS_PER_PAGE ? [list, element("div", { className: "pager" }, back, next, place)] : [list];
}

function listUnserved() {
  if (data.unserved.length === 0) byId("unserved").append(element("p", {}, "Every device is served."));
  for (const group of data.unserved.toSorted((a, b) => b.devices.length - a.devices.length)) {
    const count = element("span", { style: `color: ${ALARM}` }, counted(group.devices.length, "device"));
    byId("unserved").append(element("h3", {}, count, `: ${group.reason}`), ...pagedIds(group.devices));
  }
}

function listTotals() {
  const added = stations.filter(isAdded).length;
  const totals = [
    [`Served, of ${number(devices.length)}`, number(served.length), served.length < devices.length],
    ["Aggregators", number(aggregators.length)],
    [added ? `Base stations (${number(added)}\u00a0added)` : "Base stations", number(stations.length)],
    ["Most hops", number(served.reduce((most, device) => Math.max(most, pathFrom(device).length - 1), 0))],
    ...measures.map((measure) => [`Worst ${measure.name.toLowerCase()}`, worded(measure, measure.quantile(0)), measure.missing.length > 0]),
  ];
  for (const [name, value, fallsShort] of totals) {
    byId("totals").append(element("div", { className: fallsShort ? "short" : "" }, element("dt", {}, name), element("dd", {}, value)));
  }
}

listTotals();
for (const colouring of colourings) {
  const choice = element("input", { type: "radio", name: "colouring", checked: colouring === colourings[0], onchange: () => colourBy(colouring) });
  byId("colourings").append(element("label", {}, choice, colouring.name));
}
colourBy(colourings[0]);
choose();
listenToMap(choose);
byId("search").addEventListener("submit", (event) => {
  event.preventDefault();
  search(event.target.querySelector("input").value);
});
for (const measure of measures) {
  const section = byId("spreads").appendChild(spread(measure, linkTo));
  const summary = element("summary", {}, "The devices below the limit, worst first");
  if (measure.missing.length) section.append(element("details", {}, summary, ...pagedIds(measure.missing)));
}
listUnserved();
