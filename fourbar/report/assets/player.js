(async (player) => {
  const data = JSON.parse(player.querySelector("script").textContent);
  const [perPixel, perDegree] = data.steps;
  const joints = data.chains.flat();
  const rows = 2 + 2 * (1 + joints.length); // angle, curve, then x and y of the traced point and the joints

  const bytes = Uint8Array.from(atob(data.numbers), (letter) => letter.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = new Int16Array(await new Response(inflated).arrayBuffer());
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 1; i < numbers.length; i++) numbers[i] += numbers[i - 1];
  }
  let offset = 0;
  const designs = data.designs.map((design) => {
    if (typeof design === "string") return { refusal: design };
    const [frames, unit, closed] = design;
    const start = offset;
    offset += rows * frames;
    const row = (i) => numbers.subarray(start + i * frames, start + (i + 1) * frames);
    const place = (point, frame) =>
      [row(2 + point)[frame] / perPixel + 200, row(3 + joints.length + point)[frame] / perPixel + 150];
    const scaled = (i, factor) => Array.from(row(i), (value) => value * factor);
    return { frames, closed, place, angles: () => scaled(0, 1 / perDegree), values: () => scaled(1, unit) };
  });

  const add = (parent, tag, attributes = {}, words = "") => {
    const drawn = tag === "svg" || parent instanceof SVGElement;
    const element = document.createElementNS(`http://www.w3.org/${drawn ? "2000/svg" : "1999/xhtml"}`, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = words;
    return parent.appendChild(element);
  };
  const numeral = (value, digits) => String(Number(value.toPrecision(digits))).replace("-", "−");
  const ticks = (low, high, steps) => {
    const power = 10 ** Math.floor(Math.log10((high - low) / 6));
    const step = power * steps.find((s) => (high - low) / (s * power) <= 6.01);
    const first = Math.ceil(low / step - 1e-6);
    return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, i) => (first + i) * step);
  };

  const body = document.createElement("div");
  player.prepend(body);
  const panels = add(body, "div", { class: "panels" });
  const picture = (label) => add(panels, "svg", { viewBox: "0 0 400 300", role: "img", "aria-label": label });
  const machine = picture("The mechanism");
  const plot = picture(`${data.label} against the crank angle`);
  const message = add(panels, "p", { class: "message", role: "status" });
  const control = (tag, words, label) => {
    const line = add(body, "div", { class: "control" });
    const head = add(line, tag, {}, words);
    return [head, add(line, "input", { type: "range", min: 0, "aria-label": label }), add(line, "output", { "aria-live": "off" })];
  };
  const [button, crank, readout] = control("button", "Play", "Crank angle");
  const sliders = data.sliders.map(([name, stops, start]) => {
    const [, input, output] = control("span", name, name);
    Object.assign(input, { max: stops.length - 1, value: start, oninput: () => choose() });
    return { input, output, stops };
  });

  let design, angles, values, curve, moving, cursor, usual, timer = null, direction = 1;
  const drawPlot = () => {
    // The axis of the first design stays until a curve outgrows it, so that a change of size shows.
    usual ??= [Math.min(...values), Math.max(...values)];
    const [least, most] = [Math.min(usual[0], ...values), Math.max(usual[1], ...values)];
    const margin = 0.05 * (most - least) || 1;
    const across = (angle) => 62 + (323 * (angle - angles[0])) / (angles.at(-1) - angles[0]);
    const up = (value) => 250 - (238 * (value - least + margin)) / (most - least + 2 * margin);
    plot.replaceChildren();
    for (const angle of ticks(angles[0], angles.at(-1), [1, 3, 6, 10])) {
      add(plot, "path", { class: "grid", d: `M${across(angle)} 12V250` });
      add(plot, "text", { x: across(angle), y: 268, "text-anchor": "middle" }, numeral(angle, 4));
    }
    for (const value of ticks(least - margin, most + margin, [1, 2, 5, 10])) {
      add(plot, "path", { class: "grid", d: `M62 ${up(value)}H385` });
      add(plot, "text", { x: 56, y: up(value) + 4, "text-anchor": "end" }, numeral(value, 6));
    }
    add(plot, "text", { x: 223, y: 292, "text-anchor": "middle" }, "Crank angle (°)");
    add(plot, "text", { transform: "translate(14 131) rotate(-90)", "text-anchor": "middle" }, data.label);
    curve = angles.map((angle, i) => [across(angle), up(values[i])]);
    add(plot, "polyline", { class: "curve", points: curve.join(" ") });
    cursor = add(plot, "circle", { class: "cursor", r: 5 });
    machine.replaceChildren();
    add(machine, "polyline", { class: "trace", points: angles.map((_, i) => design.place(0, i)).join(" ") });
    moving = add(machine, "g");
  };
  const drawFrame = () => {
    if (design.refusal) return;
    const frame = crank.valueAsNumber;
    const places = joints.map((_, i) => design.place(1 + i, frame));
    const rest = [...places];
    moving.replaceChildren();
    for (const chain of data.chains) {
      add(moving, "polyline", { class: "chain", points: rest.splice(0, chain.length).join(" ") });
    }
    places.forEach(([x, y], i) => {
      if (joints[i]) add(moving, "rect", { x: x - 6, y: y - 6, width: 12, height: 12 });
      else add(moving, "circle", { class: "pin", cx: x, cy: y, r: 4.5 });
    });
    const [cx, cy] = design.place(0, frame);
    add(moving, "circle", { class: "cursor", cx, cy, r: 5 });
    cursor.setAttribute("cx", curve[frame][0]);
    cursor.setAttribute("cy", curve[frame][1]);
    readout.textContent = `${numeral(Math.round(angles[frame]), 4)}°: ${numeral(values[frame], 3)}`;
    crank.setAttribute("aria-valuetext", readout.textContent);
  };
  const choose = () => {
    let index = 0;
    for (const { input, output, stops } of sliders) {
      index = index * stops.length + input.valueAsNumber;
      output.textContent = numeral(stops[input.valueAsNumber], 4);
      input.setAttribute("aria-valuetext", output.textContent);
    }
    design = designs[index];
    message.textContent = design.refusal ? `This mechanism cannot run: ${design.refusal}.` : "";
    readout.textContent = "";
    if (design.refusal) return;
    [angles, values] = [design.angles(), design.values()];
    crank.max = design.frames - 1;
    drawPlot();
    drawFrame();
  };
  const advance = () => {
    if (!player.isConnected || design.refusal) return;
    const [frame, last] = [crank.valueAsNumber, design.frames - 1];
    // A crank that cannot turn fully goes back the way it came.
    if (frame === 0 || design.closed) direction = 1;
    else if (frame === last) direction = -1;
    crank.value = frame === last && design.closed ? 1 : frame + direction;
    drawFrame();
  };
  const play = (on) => {
    clearInterval(timer);
    timer = on ? setInterval(advance, 4500 / crank.max) : null;
    button.textContent = on ? "Pause" : "Play";
  };

  player.addEventListener("keydown", (event) => event.stopPropagation()); // or JupyterLab takes the arrows
  button.onclick = () => play(timer === null);
  crank.oninput = () => {
    play(false);
    drawFrame();
  };
  crank.value = 0;
  choose();
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
})(document.currentScript.parentElement);
