"use strict";
// Names and messages reach the page only as text nodes.

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("data").textContent);
const SCALES = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1];
const STOPS = [[20, 60, 150], [105, 165, 215], [247, 247, 247], [240, 140, 100], [160, 15, 35]];
const INKS = ["#ff7b72", "#7fd08a", "#79b8ff"];
const SIGMAS = 10;
const UNRELIABLE = [150, 130, 40];
const IGNORED = [70, 70, 76];
const LINE_INKS = [...INKS, "#ffd166", "#d2a8ff", "#76e3ea", "#ffa657", "#c9d1d9"];

/** The scene on show, with its images decoded. */
let shown = null;

/** @param {number} x */
const percent = (x) => `${(100 * x).toFixed(2)}%`;
/** @param {number} x */
const signed = (x) => (x < 0 ? "−" : "+") + percent(Math.abs(x));

/** @param {string} tag @param {string} text @param {string} className */
function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** @param {string} id @param {string[]} heads @param {string[][]} rows */
function fillTable(id, heads, rows) {
  const line = (cells, tag) => {
    const row = element("tr");
    row.append(...cells.map((cell) => element(tag, cell)));
    return row;
  };
  byId(id).replaceChildren(line(heads, "th"), ...rows.map((row) => line(row, "td")));
}

/** @param {string} text */
function bytes(text) {
  const characters = atob(text);
  return new Uint8Array(characters.length).map((_, i) => characters.charCodeAt(i));
}

/** Floats of which only the high bytes were kept. @param {string} text @param {number} size */
function floats(text, size) {
  const kept = bytes(text);
  const bits = new Uint32Array(kept.length / size);
  kept.forEach((byte, i) => (bits[Math.floor(i / size)] |= byte << (24 - 8 * (i % size))));
  return new Float32Array(bits.buffer);
}

// The values of one pixel in one channel.
const scaleAt = (i) => Math.max(Math.abs(shown.reference[i]), shown.floors[i % shown.count]);
const errorAt = (i) => (shown.test[i] - shown.reference[i]) / scaleAt(i);
const sigmasAt = (i) => (shown.test[i] - shown.reference[i]) / Math.max(shown.noise[i], 1e-6 * scaleAt(i));
const isUnreliable = (pixel) => shown.flags[pixel] & 1;
const isIgnored = (pixel) => shown.flags[pixel] & 2;

/** The same curve as airlight's PNGs have. @param {number} exposed */
function toneMapped(exposed) {
  const y = Math.max(exposed, 0) ** 1.3;
  const linear = y / (1 + y);
  return 255 * (linear < 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055);
}

/** @param {number} value from −1 to 1 */
function diverging(value) {
  const place = 2 + 2 * Math.min(Math.max(value, -1), 1);
  const below = Math.min(Math.floor(place), STOPS.length - 2);
  return STOPS[below].map((low, c) => low + (STOPS[below + 1][c] - low) * (place - below));
}

/** @param {string} id @param {(pixel: number) => number[]} colourOf */
function paint(id, colourOf) {
  const { width, height } = shown;
  const picture = new ImageData(width, height);
  for (let pixel = 0; pixel < width * height; ++pixel) picture.data.set([...colourOf(pixel), 255], 4 * pixel);
  Object.assign(byId(id), { width, height }).getContext("2d").putImageData(picture, 0, 0);
}

function paintPair() {
  const stops = Number(byId("exposure").value);
  const exposure = shown.exposure * 2 ** stops;
  const edge = (byId("wipe").value / 100) * shown.width;
  byId("stops").textContent = `${stops > 0 ? "+" : ""}${stops} stops`;
  paint("pair", (pixel) => {
    const image = pixel % shown.width < edge ? shown.reference : shown.test;
    return shown.shown.map((c) => toneMapped(exposure * image[pixel * shown.count + c]));
  });
  byId("seam").style.left = `${(100 * Math.ceil(edge)) / shown.width}%`;
}

function paintMaps() {
  const scale = Number(byId("scale").value);
  const channel = byId("channel").value;
  const channels = channel === "worst" ? [...shown.floors.keys()] : [Number(channel)];
  // The red of the channel that is most too bright lies over the blue of the one that is most too dark.
  const colourOf = (valueAt, pixel, full) => {
    const values = channels.map((c) => valueAt(pixel * shown.count + c) / full);
    const blue = diverging(Math.min(...values, 0));
    return isIgnored(pixel) ? IGNORED : diverging(Math.max(...values, 0)).map((red, c) => (red * blue[c]) / STOPS[2][c]);
  };
  paint("error", (pixel) => colourOf(errorAt, pixel, scale));
  paint("significance", (pixel) => (isUnreliable(pixel) && !isIgnored(pixel) ? UNRELIABLE : colourOf(sigmasAt, pixel, SIGMAS)));
  byId("error-low").textContent = `too dark, −${100 * scale}%`;
  byId("error-high").textContent = `+${100 * scale}%, too bright`;
}

/** @param {PointerEvent} event */
function readOut(event) {
  const box = event.target.getBoundingClientRect();
  const within = (share, size) => Math.min(Math.max(Math.floor(share * size), 0), size - 1);
  const x = within((event.clientX - box.left) / box.width, shown.width);
  const y = within((event.clientY - box.top) / box.height, shown.height);
  const size = shown.block > 1 ? `, as the mean of ${shown.block} × ${shown.block}` : "";
  const doubt = isUnreliable(y * shown.width + x) ? ". Its noise is unreliable" : "";
  byId("place").textContent = `Pixel (${x * shown.block}, ${y * shown.block})${size}${doubt}`;
  fillTable("values", ["", "reference", "tested", "error", "noise"], shown.channels.map((name, c) => {
    const i = (y * shown.width + x) * shown.count + c;
    const noise = `± ${percent(shown.noise[i] / scaleAt(i))}`;
    return [name, shown.reference[i].toPrecision(5), shown.test[i].toPrecision(5), signed(errorAt(i)), noise];
  }));
  if (event.buttons === 1 && event.target.id === "pair") {
    byId("wipe").value = (100 * (event.clientX - box.left)) / box.width;
    paintPair();
  }
}

/** @param {Element} parent @param {string} tag @param {object} attributes @param {string} text */
function draw(parent, tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

/** One panel of a plot, with its grid. Returns the map from a value to a height. */
function panel(svg, top, bottom, low, high, label) {
  const y = (value) => bottom - ((bottom - top) * (Math.min(Math.max(value, low), high) - low)) / (high - low || 1);
  for (const value of [low, (low + high) / 2, high]) {
    draw(svg, "line", { x1: 64, x2: 590, y1: y(value), y2: y(value), stroke: "#44444e" });
    draw(svg, "text", { x: 60, y: y(value) + 4, "text-anchor": "end" }, label(value));
  }
  return y;
}

/** Radiance on a logarithmic scale, and the error under it. Bands are two standard errors wide each way. */
function plot(whole) {
  const counted = (_, k) => !isIgnored(whole.pixels[k]);
  const track = { ...whole, pixels: whole.pixels.filter(counted), degrees: whole.degrees.filter(counted) };
  const section = element("section");
  section.append(element("h3", track.title));
  if (track.pixels.length < 2) {
    section.append(element("p", "It is not in this view.", "quiet"));
    return section;
  }
  const svg = draw(section, "svg", { viewBox: "0 0 600 320", role: "img" });
  const [first, last] = [track.degrees[0], track.degrees.at(-1)];
  const x = (k) => 64 + (526 * (track.degrees[k] - first)) / (last - first || 1);
  const lines = shown.shown.map((c) => track.pixels.map((pixel) => pixel * shown.count + c));
  const level = (value) => Math.log10(Math.max(value, Math.min(...shown.floors) / 100));
  const levels = lines.flat().flatMap((i) => [level(shown.reference[i]), level(shown.test[i])]);
  const reach = Math.min(Math.max(...lines.flat().map((i) => Math.abs(errorAt(i))), 0.01), 2);
  const upper = panel(svg, 26, 170, Math.min(...levels), Math.max(...levels), (v) => (10 ** v).toExponential(1));
  const lower = panel(svg, 190, 290, -reach, reach, signed);
  lines.forEach((line, c) => {
    const points = (heightAt) => line.map((i, k) => `${x(k)},${heightAt(i)}`);
    const curve = (heightAt, dashes) =>
      draw(svg, "polyline", { points: points(heightAt).join(" "), fill: "none", stroke: INKS[c], "stroke-dasharray": dashes });
    const band = (heightAt) => {
      const outline = [...points((i) => heightAt(i, 2)), ...points((i) => heightAt(i, -2)).reverse()];
      draw(svg, "polygon", { points: outline.join(" "), fill: INKS[c], opacity: 0.25 });
    };
    band((i, z) => upper(level(shown.reference[i] + z * shown.noise[i])));
    band((i, z) => lower(errorAt(i) + (z * shown.noise[i]) / scaleAt(i)));
    curve((i) => upper(level(shown.reference[i])), "none");
    curve((i) => upper(level(shown.test[i])), "5 4");
    curve((i) => lower(errorAt(i)), "none");
  });
  draw(svg, "text", { x: 64, y: 16 }, "Radiance: reference solid, tested dashed. Below: error. Bands: ± 2 σ");
  draw(svg, "text", { x: 64, y: 310 }, `${first.toFixed(1)}°`);
  draw(svg, "text", { x: 327, y: 310, "text-anchor": "middle" }, track.axis);
  draw(svg, "text", { x: 590, y: 310, "text-anchor": "end" }, `${last.toFixed(1)}°`);
  return section;
}

function showTables(scene) {
  fillTable("regions", ["", "pixels", ...scene.channels, "mean size"], Object.entries(scene.regions).map(
    ([name, region]) => [name, region.pixels, ...region.bias.map(signed), percent(region.mean_error)]));
  const times = Object.entries(scene.pass_milliseconds);
  byId("timed").hidden = times.length === 0;
  fillTable("times", ["", "ms"], times.map(([name, ms]) => [name, ms.toFixed(2)]));
  byId("explained").hidden = !scene.explanation;
  if (!scene.explanation) return;
  const { passes, suspect } = scene.explanation;
  const figures = ["added", "resolution", "steps", "method", "noise", "change"].filter((name) => name in passes[0]);
  byId("suspect").textContent = `Error by pass: look first at ${suspect}`;
  fillTable("passes", ["", ...figures, "cause"],
    passes.map((pass) => [pass.name, ...figures.map((name) => percent(pass[name])), pass.cause]));
}

/** @param {object | undefined} diagnosis */
function showCauses(diagnosis) {
  byId("diagnosed").hidden = !diagnosis;
  if (!diagnosis) return;
  const { findings, leads, views, error_before: before, error_after: after, noise } = diagnosis;
  byId("unexplained").textContent =
    `${findings.length ? "These causes leave" : "No mistake is established, which leaves"} ${percent(after)} of a mean error of ` +
    `${percent(before)}${views.length > 1 ? ` over ${views.length} views` : ""}, away from edges. ` +
    `Noise accounts for ${percent(Math.min(noise, after))}.`;
  const advice = (one) => `${one.remedy}${"error_if_mended" in one ? `, and the error becomes ${percent(one.error_if_mended)}` : ""}.`;
  const doubts = (one) => [
    ...one.alternatives.map((other) => `This fits as well: ${other}`), one.settled_by ? `To settle it: ${one.settled_by}` : ""];
  const list = (id, head, causes, more) => {
    byId(id).hidden = causes.length === 0;
    fillTable(id, [head, "kind", "share"], causes.map((one) => [[one.text, ...more(one)].join(" "), one.kind, `${Math.round(100 * one.share)}%`]));
  };
  list("causes", "cause", findings, (one) => (one.remedy ? [advice(one)] : []));
  list("leads", "lead, which fits but is not established", leads, doubts);
}

/** The mean error against one swept key, with a line for each combination of the others. @param {string} key */
function sweepPlot(key) {
  const judged = report.scenes.filter((scene) => scene.channels).sort((a, b) => a.number - b.number);
  const labelOf = (scene) => JSON.stringify(scene.values[key]);
  const labels = [...new Set(judged.map(labelOf))];
  if (judged.every((scene) => typeof scene.values[key] === "number")) labels.sort((a, b) => a - b);
  const lines = new Map();
  for (const scene of judged) {
    const others = Object.entries(scene.values).filter(([other]) => other !== key).map(([other, value]) => `${other} = ${JSON.stringify(value)}`);
    const name = [scene.name.split("@")[0], ...others].join(", ");
    lines.set(name, [...(lines.get(name) ?? []), scene]);
  }
  const section = element("section");
  section.append(element("h3", `Mean error against ${key}`));
  const svg = draw(section, "svg", { viewBox: "0 0 600 230", role: "img" });
  const x = (label) => 84 + (486 * labels.indexOf(label)) / (labels.length - 1 || 1);
  const y = panel(svg, 14, 200, 0, Math.max(...judged.map((scene) => scene.mean_error)), percent);
  labels.filter((_, k) => k % Math.ceil(labels.length / 12) === 0)
    .forEach((label) => draw(svg, "text", { x: x(label), y: 220, "text-anchor": "middle" }, label));
  const legend = element("figcaption");
  legend.style.flexWrap = "wrap";
  [...lines].forEach(([name, scenes], k) => {
    const ink = LINE_INKS[k % LINE_INKS.length];
    scenes.sort((a, b) => x(labelOf(a)) - x(labelOf(b)));
    draw(svg, "polyline", { points: scenes.map((scene) => `${x(labelOf(scene))},${y(scene.mean_error)}`).join(" "), fill: "none", stroke: ink });
    for (const scene of scenes) {
      const dot = draw(svg, "circle", { cx: x(labelOf(scene)), cy: y(scene.mean_error), r: 5, fill: ink, "data-number": scene.number });
      draw(dot, "title", {}, `${scene.name}: ${percent(scene.mean_error)}`);
      dot.addEventListener("click", () => show(scene));
    }
    if (lines.size <= LINE_INKS.length) legend.appendChild(element("span", name)).style.color = ink;
  });
  section.append(legend);
  return section;
}

/** @param {object} scene */
function show(scene) {
  document.querySelectorAll("[aria-current]").forEach((marked) => marked.removeAttribute("aria-current"));
  document.querySelectorAll(`[data-number="${scene.number}"]`).forEach((own) => own.setAttribute("aria-current", "true"));
  byId("name").replaceChildren(`${scene.name} `, element("span", scene.in_words, scene.in_words));
  const held = scene.in_words === "unchanged" ? [`Its error is still the known one: ${percent(scene.mean_error)} on average.`] : [];
  const scaled = scene.scale === 1 ? [] : [`The tested image was divided by ${scene.scale.toPrecision(5)}.`];
  const doubts = scene.unreliable ? [`The noise of ${scene.unreliable} pixels is unreliable, so no failure rests on them alone`] : [];
  byId("messages").replaceChildren(...[...held, ...scaled, ...doubts, ...scene.messages].map((message) => element("li", message)));
  const stored = byId(`images-${scene.number}`);
  byId("details").hidden = !stored;
  if (!stored) return;
  const images = JSON.parse(stored.textContent);
  const { channels } = scene;
  shown = { ...images, channels, count: channels.length, flags: bytes(images.flags) };
  for (const [name, size] of [["reference", 3], ["test", 3], ["noise", 2]]) shown[name] = floats(images[name], size);
  byId("channel").replaceChildren(new Option("worst", "worst"), ...channels.map((name, c) => new Option(name, c)));
  byId("scale").value = images.scale;
  byId("values").replaceChildren();
  byId("place").textContent = "Point at a picture to read its values";
  paintPair();
  paintMaps();
  byId("plots").replaceChildren(...images.tracks.map(plot));
  showTables(scene);
  showCauses(scene.diagnosis ?? report.diagnosis);
}

const overall = report.scenes.every((scene) => scene.in_words === "unchanged") ? "unchanged" : report.verdict;
Object.assign(byId("verdict"), { textContent: overall, className: overall });
byId("device").textContent = `Version ${report.version}${report.device ? `, on ${report.device}` : ""}`;
byId("scale").append(...SCALES.map((scale) => new Option(`± ${100 * scale}%`, scale)));
for (const id of ["wipe", "exposure"]) byId(id).addEventListener("input", paintPair);
for (const id of ["scale", "channel"]) byId(id).addEventListener("change", paintMaps);
for (const id of ["pair", "error", "significance"]) {
  for (const type of ["pointermove", "pointerdown"]) byId(id).addEventListener(type, readOut);
}
const swept = Object.keys(report.scenes.find((scene) => scene.channels)?.values ?? {});
byId("sweeps").append(...swept.map(sweepPlot));
const overLimit = (scene) => (scene.verdict === "pass" || (scene.values && !scene.judged_by.includes("known")) ? 0 : scene.severity);
report.scenes.sort((a, b) => b.rank - a.rank || overLimit(b) - overLimit(a) || b.mean_error - a.mean_error);
for (const scene of report.scenes) {
  const button = element("button");
  const error = element("span", scene.channels ? percent(scene.mean_error) : "", "quiet");
  button.append(element("span", scene.values ? scene.name.replaceAll("@", "\n") : scene.name), error, element("span", scene.in_words, scene.in_words));
  button.dataset.number = scene.number;
  button.addEventListener("click", () => show(scene));
  byId("scenes").append(button);
}
byId("scenes").firstChild.click();
