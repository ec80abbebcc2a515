// The network, and how its values are worded. A node is a device, or a base station after them.
export const data = JSON.parse(document.getElementById("data").textContent);
export const { ids, parents } = data;
export const devices = Array.from(parents.keys());
export const stations = data.isAdded.map((_, station) => parents.length + station);
// In metres.
export const east = Float64Array.from(data.east, (decimetres) => decimetres / 10);
export const north = Float64Array.from(data.north, (decimetres) => decimetres / 10);

export const children = new Uint32Array(ids.length);
export const served = devices.filter((device) => parents[device] >= 0);
for (const device of served) children[parents[device]] += 1;
export const aggregators = served.filter((device) => children[device] > 0);
export const leaves = served.filter((device) => children[device] === 0);
export const unserved = devices.filter((device) => parents[device] < 0);

export const isStation = (node) => node >= parents.length;
export const isAdded = (node) => data.isAdded[node - parents.length];

/** The node, its parent, and so on up to a base station. */
export function pathFrom(node) {
  const path = [node];
  while (parents[path.at(-1)] >= 0 && path.length <= ids.length) path.push(parents[path.at(-1)]);
  return path;
}

export const number = (value, decimals = 0) => value.toLocaleString("en", { maximumFractionDigits: decimals });
export const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
export const distance = (metres) => (metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000, 2)} km`);

/** The largest of 1, 2 or 5 times a power of ten that is not above the value. */
export function roundStep(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}

/** A value for each device, with the served devices that have one ranked from the worst. */
function measure(values, limit, wording) {
  const ranked = served.filter((device) => values[device] !== null).sort((a, b) => values[a] - values[b]);
  const missing = limit === null ? [] : ranked.filter((device) => values[device] < limit);
  const quantile = (share) => values[ranked[Math.floor(share * (ranked.length - 1))]];
  return { values, limit, ranked, missing, quantile, ...wording };
}

export const delivery = measure(data.delivery, data.minDelivery, {
  name: "Delivery",
  meaning: "The share of a device’s payloads that reach a base station.",
  ceiling: 1,
  resolution: 1e-4,
  tick: (share) => `${number(100 * share, 2)}%`,
  unit: "",
});
export const life = measure(data.years, data.minYears, {
  name: "Battery life",
  meaning: "The years that a device’s battery lasts.",
  ceiling: Infinity,
  resolution: 1e-3,
  tick: (years) => number(years, years < 1 ? 3 : 2),
  unit: " years",
});
export const measures = [delivery, life].filter(({ ranked }) => ranked.length > 0);
export const worded = ({ tick, unit }, value) => tick(value) + unit;

/** An element. Strings among its contents become text, so an id is never read as markup. */
export function element(tag, properties, ...contents) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...contents);
  return made;
}
