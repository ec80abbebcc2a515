// Looks results up in EXPLORER, which the Rust code computes, and draws them.
"use strict";

(() => {
  const SLIDERS = [
    { key: "stages", label: "Stages K", start: 3 },
    { key: "aggregator_fraction", label: "Aggregator fraction γ", start: 0.1 },
    { key: "path_loss_exponent", label: "Path-loss exponent α", start: 4 },
    { key: "oscillator_mw", label: "Oscillator (mW)", start: 5 },
  ];
  const MENUS = [
    { key: "mode", label: "Mode", options: ["sequential", "half-duplex", "full-duplex"] },
    { key: "model", label: "Model", options: ["refined", "paper"] },
  ];
  const FRAME = { left: 46, right: 326, top: 26, bottom: 186 };
  const form = document.querySelector("#explorer-app form");

  const slider = ({ key, label, start }) => {
    const values = EXPLORER.controls[key];
    return `<label>${label} <output id="shown-${key}"></output>
      <input type="range" name="${key}" aria-label="${label}" max="${values.length - 1}" value="${values.indexOf(start)}"></label>`;
  };
  const menu = ({ key, label, options }) =>
    `<label>${label} <select name="${key}">${options.map((name) => `<option>${name}</option>`).join("")}</select></label>`;

  /** An axis that places values between two pixels. */
  const axis = (from, to, ticks, place = (value) => value) => ({
    ticks,
    pixel: (value, start, end) => start + ((place(value) - place(from)) / (place(to) - place(from))) * (end - start),
  });

  const tickLabel = (value) =>
    value >= 1e4 ? `10<tspan dy="-5" font-size="9">${Math.log10(value)}</tspan>` : String(value).replace("-", "−");

  function chart({ title, xLabel, x, y, xs, chosen, direct, mark }) {
    const px = (value) => x.pixel(value, FRAME.left, FRAME.right);
    const py = (value) => y.pixel(value, FRAME.bottom, FRAME.top);
    const line = (name, ys) => `<polyline class="${name}" points="${xs.map((at, i) => `${px(at)},${py(ys[i])}`).join(" ")}"/>`;
    const columns = x.ticks.map((tick) => `<path class="grid" d="M${px(tick)} ${FRAME.top}V${FRAME.bottom}"/>
      <text x="${px(tick)}" y="${FRAME.bottom + 17}" text-anchor="middle">${tickLabel(tick)}</text>`);
    const rows = y.ticks.map((tick) => `<path class="grid" d="M${FRAME.left} ${py(tick)}H${FRAME.right}"/>
      <text x="${FRAME.left - 6}" y="${py(tick) + 4}" text-anchor="end">${tickLabel(tick)}</text>`);
    // An inner svg clips what runs off the top.
    const box = [FRAME.left - 5, FRAME.top - 2, FRAME.right - FRAME.left + 10, FRAME.bottom - FRAME.top + 4];
    return `<svg viewBox="0 0 340 226" role="img" aria-label="${title} against ${xLabel}">
      <text x="${FRAME.left}" y="14" font-weight="600">${title}</text>${columns.join("")}${rows.join("")}
      <text x="${(FRAME.left + FRAME.right) / 2}" y="221" text-anchor="middle">${xLabel}</text>
      <svg x="${box[0]}" y="${box[1]}" width="${box[2]}" height="${box[3]}" viewBox="${box.join(" ")}">
      ${line("direct", direct)}${line("chosen", chosen)}<circle r="4.5" cx="${px(xs[mark])}" cy="${py(chosen[mark])}"/></svg></svg>`;
  }

  function update() {
    const setting = {};
    for (const { key } of MENUS) setting[key] = form.elements[key].value;
    for (const { key } of SLIDERS) {
      setting[key] = EXPLORER.controls[key][form.elements[key].value];
      form.elements[key].setAttribute("aria-valuetext", setting[key]);
      document.getElementById(`shown-${key}`).value = setting[key];
    }
    const { model, mode, stages, aggregator_fraction: fraction, path_loss_exponent: alpha } = setting;
    const lookUp = (count, share) => EXPLORER.results[`${model} ${count} ${share} ${alpha}`];
    const [chosen, direct] = [lookUp(stages, fraction), lookUp(1, fraction)];
    const energy = (results) => results.energy[form.elements.oscillator_mw.value];
    const fractions = EXPLORER.controls.aggregator_fraction;
    const [atSir, atRate] = [EXPLORER.sir_db.indexOf(-10), EXPLORER.rate_bps.indexOf(100)];
    const coverage = (kind) => ({ y: axis(0, 1, [0, 0.25, 0.5, 0.75, 1]), chosen: chosen[kind][mode], direct: direct[kind][mode] });

    document.getElementById("explorer-charts").innerHTML = [
      {
        title: "Energy density (mW/km²)", xLabel: "Aggregator fraction γ", xs: fractions, mark: fractions.indexOf(fraction),
        x: axis(0.005, 0.5, [0.005, 0.02, 0.1, 0.5], Math.log), y: axis(1e4, 1e9, [1e4, 1e5, 1e6, 1e7, 1e8, 1e9], Math.log),
        chosen: fractions.map((share) => energy(lookUp(stages, share))), direct: fractions.map(() => energy(direct)),
      },
      {
        title: "SIR coverage, end to end", xLabel: "Threshold (dB)", xs: EXPLORER.sir_db, mark: atSir,
        x: axis(-30, 10, [-30, -20, -10, 0, 10]), ...coverage("sir"),
      },
      {
        title: "Rate coverage", xLabel: "Threshold (bit/s)", xs: EXPLORER.rate_bps, mark: atRate,
        x: axis(1, 1e4, [1, 10, 100, 1e3, 1e4], Math.log), ...coverage("rate"),
      },
    ].map(chart).join("");

    const shown = (value) => (value < 1e9 ? value.toLocaleString("en") : value.toExponential(3));
    document.getElementById("explorer-summary").innerHTML = `Energy <b>${shown(energy(chosen))}</b> mW/km²,
      against ${shown(energy(direct))} for direct transmission (dashed). SIR coverage <b>${chosen.sir[mode][atSir].toFixed(3)}</b> at −10 dB;
      rate coverage <b>${chosen.rate[mode][atRate].toFixed(3)}</b> at 100 bit/s.`;
    const changes = SLIDERS.map(({ key }) => `--set ${key}=${setting[key]}`).join(" ");
    document.getElementById("explorer-command").textContent = `m2m analyze --model ${model} --mode ${mode} ${changes}`;
  }

  form.innerHTML = [...SLIDERS.map(slider), ...MENUS.map(menu)].join("");
  form.addEventListener("input", update);
  // mdBook would turn the page on an arrow key.
  form.addEventListener("keydown", (event) => event.stopPropagation());
  update();
})();
