// Draws the networks in NETWORKS, which the Rust code computes. Lengths are in metres.
"use strict";

(() => {
  const { controls, side, points, views } = NETWORKS;
  const SLIDERS = [
    { key: "stages", label: "Stages K", values: controls.stages, start: 2 },
    { key: "fraction", label: "Aggregator fraction γ", values: controls.fraction, start: 0.1 },
    { key: "shown", label: "Stage shown", values: controls.stages, start: 1 },
  ];
  // These darken in order, so that they survive printing in grey.
  const WAITS = [
    { upTo: 5, label: "1–5", colour: "#fdf3b0" },
    { upTo: 15, label: "6–15", colour: "#fdc04e" },
    { upTo: 45, label: "16–45", colour: "#f0702e" },
    { upTo: 135, label: "46–135", colour: "#c22b5c" },
    { upTo: Infinity, label: "over 135", colour: "#6a1f9a" },
  ];
  const form = document.querySelector("#network-app form");
  const element = (name) => document.getElementById(`network-${name}`);

  const slider = ({ key, label, values, start }) => `<label>${label} <output name="${key}-value"></output>
    <input type="range" name="${key}" aria-label="${label}" max="${values.length - 1}" value="${values.indexOf(start)}"></label>`;

  const lines = (style, segments, width = "") =>
    `<path class="${style}" ${width && `stroke-width="${width}"`} d="${segments.map(([from, to]) => `M${from.join(" ")}L${to.join(" ")}`).join("")}"/>`;
  const circle = ([x, y], radius, attributes) => `<circle cx="${x}" cy="${y}" r="${radius}" ${attributes}/>`;
  const polygon = ([x, y], corners, attributes) => `<path d="M${x} ${y}${corners}z" ${attributes}/>`;
  const leaf = (at, attributes) => circle(at, 13, attributes);
  const aggregator = (at, tier, attributes) => {
    const half = 13 + 4 * tier;
    return polygon(at, `m${-half} ${-half}h${2 * half}v${2 * half}h${-2 * half}`, attributes);
  };
  const station = (at) => polygon(at, "m0 -44l40 70h-80", 'class="node"');
  const ring = (at, radius) => circle(at, radius, 'class="longest"');

  /** The stage whose senders are tier `shown` stands out from the others. */
  function map({ tier, parent, awake, stages }, shown) {
    const devices = [...tier.keys()].sort((a, b) => tier[a] - tier[b]);
    const senders = devices.filter((device) => tier[device] === shown);
    const receivers = new Set(senders.map((device) => parent[device]));
    const link = (device) => [points[device], points[parent[device]]];
    const node = (device) => {
      const takesPart = tier[device] === shown || tier[device] === shown + 1 || receivers.has(device);
      const attributes = `class="node${takesPart ? "" : " other"}" style="--mark:${WAITS.find(({ upTo }) => awake[device] <= upTo).colour}"`;
      return tier[device] ? aggregator(points[device], tier[device], attributes) : leaf(points[device], attributes);
    };
    return [
      lines("links other", devices.filter((device) => tier[device] !== shown).map(link), 3),
      lines("edges", stages[shown].edges),
      lines("links", senders.map(link), 3 + shown),
      ...devices.map(node),
      ...senders.filter((device) => awake[device] === stages[shown].longest).map((device) => ring(points[device], shown ? 30 + 6 * shown : 24)),
      ...points.slice(tier.length).map(station),
    ].join("");
  }

  function key() {
    const entry = (mark, label) => `<span><svg viewBox="-45 -45 90 90" aria-hidden="true">${mark}</svg> ${label}</span>`;
    const [centre, across, hollow] = [[0, 0], [[[-45, 0], [45, 0]]], 'class="node" style="--mark:none"'];
    const marks = [
      entry(leaf(centre, hollow), "leaf"), entry(aggregator(centre, 2, hollow), "aggregator"), entry(station(centre), "base station"),
      entry(lines("links", across, 4), "link"), entry(lines("edges", across), "cell edge"), entry(leaf(centre, hollow) + ring(centre, 32), "waits longest in this stage"),
    ];
    const waits = WAITS.map(({ label, colour }) => entry(circle(centre, 32, `class="node" style="--mark:${colour}"`), label));
    return `${marks.join("")}<div>Airtimes awake: ${waits.join("")}</div>`;
  }

  function table({ stages }) {
    const row = (tag, cells) => `<tr>${cells.map((cell) => `<${tag} style="text-align:right">${cell}</${tag}>`).join("")}</tr>`;
    const rows = stages.map(({ senders, mean, longest }, tier) => row("td", [tier + 1, senders, senders ? mean.toFixed(1) : "–", longest ?? "–"]));
    return `<thead>${row("th", ["Stage", "Senders", "Mean wait", "Longest wait"])}</thead><tbody>${rows.join("")}</tbody>`;
  }

  function update() {
    // A range input pulls its value back under a lower maximum.
    form.elements.shown.max = form.elements.stages.value;
    const [stages, fraction, shown] = SLIDERS.map(({ key, values }) => {
      const value = values[form.elements[key].value];
      form.elements[key].setAttribute("aria-valuetext", value);
      form.elements[`${key}-value`].value = value;
      return value;
    });
    const [view, direct] = [views[`${stages} ${fraction}`], views[`1 ${fraction}`]];
    element("map").innerHTML = map(view, shown - 1);
    element("map").setAttribute("aria-label", `A map of the cells and links of stage ${shown}. The table below gives the waits.`);
    element("stages").innerHTML = table(view);
    const mean = `a device waits <b>${view.all.mean.toFixed(1)}</b> airtimes on average`;
    element("summary").innerHTML = `The map shows stage ${shown}. It is ${side / 1000} km wide and holds ${view.all.senders} devices. ${stages === 1
      ? `With direct transmission γ plays no part, and ${mean}.`
      : `With K = ${stages} and γ = ${fraction}, ${mean}, against ${direct.all.mean.toFixed(1)} with direct transmission.`}`;
  }

  form.innerHTML = SLIDERS.map(slider).join("");
  element("map").setAttribute("viewBox", `0 0 ${side} ${side}`);
  element("key").innerHTML = key();
  form.addEventListener("input", update);
  // mdBook would turn the page on an arrow key.
  form.addEventListener("keydown", (event) => event.stopPropagation());
  update();
})();
