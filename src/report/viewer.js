// Puts the pictures into the page.

const MARK_COLOURS = {
  held: ["#0060a0", "#007a58", "#7a3fa0", "#444"],
  loaded: ["#c44f00", "#a8326e", "#8a6a00"],
};
const views = [];

function addPicture(holder, title, className = "") {
  const canvas = make("canvas", { tabIndex: 0, role: "img", ariaLabel: title });
  const caption = make("span", {}, title);
  const save = saveButton("picture.png", () => canvas.toDataURL());
  const figure = make("figure", { className }, make("figcaption", {}, caption, save), canvas);
  byId(holder).append(figure);
  const view = Object.assign(new View(canvas), { caption, figure });
  views.push(view);
  return view;
}

function coloured(field, state, scale = scaleOf(field, [state])) {
  return { ...field, values: field.of(state), scale };
}

/** Deflection, unless these shapes stay in their own surface. */
function telling(states) {
  const size = ({ of }) =>
    Math.max(...states.flatMap((state) => extremes(of(state)).map(Math.abs)));
  return size(FIELDS.deflection) >= 0.05 * size(FIELDS.displacement)
    ? "deflection"
    : "displacement";
}

/** The imperfection is drawn to the same scale, and may be the larger. */
const magnification = (states) =>
  Math.max(1, Number(visible([...states, scene.imperfection].filter(Boolean)).toPrecision(1)));
const magnified = (factor) =>
  factor === 1 ? "true shape" : `shape magnified ${figures(factor)} times`;

function addModel() {
  const view = addPicture("model", "Mesh, supports and loads", scene.imperfection && !scene.focus ? "" : "wide");
  const numbers = { held: 0, loaded: 0 };
  view.marks = scene.marks.map((mark) => {
    if (mark.kind === "probe") return { ...mark, tag: mark.name.slice(0, 16), colour: "#000" };
    const group = mark.kind === "support" || mark.kind === "clamp" ? "held" : "loaded";
    const colour = MARK_COLOURS[group][numbers[group]++ % MARK_COLOURS[group].length];
    return { ...mark, colour, tag: `${group === "held" ? "S" : "L"}${numbers[group]}` };
  });
  view.show([]);
  const entries = view.marks
    .filter((mark) => mark.kind !== "probe")
    .map((mark) => {
      const tag = make("b", {}, mark.tag);
      tag.style.color = mark.colour;
      return make("li", {}, tag, `${mark.label} (${mark.name})`);
    });
  const note =
    "A triangle points along the translation that is held, and is filled on a clamped edge. " +
    "A ring is any other support, a double arrow a moment or rotation, and a black dot a probe.";
  byId("model").after(
    make("ul", { className: "key" }, ...entries),
    make("p", { className: "note" }, note),
  );

  const state = scene.imperfection;
  if (!state) return;
  const factor = magnification([state]);
  const field = { ...FIELDS[telling([state])], name: "Imperfection" };
  addPicture("model", `Imperfection, magnified ${figures(factor)} times`).show(
    [[state, factor]],
    coloured(field, state),
  );
}

function addModes() {
  for (const mode of scene.modes.sort((a, b) => a.rank - b.rank)) {
    const field = { ...FIELDS[telling([mode])], unit: "" };
    addPicture("modes", mode.label).show([[mode, visible([mode])]], coloured(field, mode));
  }
}

/** A copy of the load-deflection plot with a dot on it, and a function that moves the dot. */
function addCursor() {
  const plot = document.querySelector('[data-plot="load-deflection"]')?.cloneNode(true);
  if (!plot) return () => {};
  const cursor = document.createElementNS(plot.namespaceURI, "circle");
  const [x0, dx, y0, dy] = plot.dataset.map.split(" ").map(Number);
  plot.append(cursor);
  byId("viewer").append(make("figure", {}, plot));
  return ([x, y]) => {
    const attributes = { cx: x0 + dx * x, cy: y0 + dy * y, r: 8, fill: "#e69f00", stroke: "#000" };
    Object.entries(attributes).forEach(([name, value]) => cursor.setAttribute(name, value));
  };
}

function addSteps() {
  const { steps } = scene;
  const [slider, choice, factor, play] = ["step", "field", "magnify", "play"].map(byId);
  const names = Object.keys(FIELDS).filter((name) => name !== "plastic" || "plastic" in steps[0]);
  choice.append(...names.map((name) => new Option(FIELDS[name].name, name)));
  const key = steps.find((step) => step.key);
  Object.assign(slider, { max: steps.length - 1, value: steps.indexOf(key) });
  [choice.value, factor.value] = [telling(steps), magnification(steps)];
  const shifts = (step, times) =>
    [scene.imperfection, step].filter(Boolean).map((state) => [state, times]);

  const [view, moveCursor, scales] = [addPicture("viewer", "Deformed shape"), addCursor(), {}];
  const update = () => {
    const [step, field, times] = [
      steps[slider.value],
      FIELDS[choice.value],
      Math.min(1e12, Number(factor.value) || 0),
    ];
    scales[choice.value] ??= scaleOf(field, steps);
    view.show(shifts(step, times), coloured(field, step, scales[choice.value]));
    view.mesh = byId("mesh").checked;
    view.caption.textContent = slider.ariaValueText = `${step.label}; ${magnified(times)}`;
    moveCursor(step.at);
    view.redraw();
  };
  // The picture is framed to hold the farthest that the structure goes.
  view.bounds = [steps[0], key, steps.at(-1)]
    .map((step) =>
      step.shift.map((shift, i) =>
        extremes(column(shift).map((it, point) => perfect[i][point] + factor.value * it)),
      ),
    )
    .reduce((all, next) => all.map((range, i) => extremes([...range, ...next[i]])));
  slider.oninput = choice.oninput = factor.oninput = byId("mesh").oninput = update;
  update();

  const square = Math.PI / 2;
  const [alongY, alongZ] = scene.up === 2 ? [0, square] : [square, 0];
  const looks = {
    "3D": UPRIGHT,
    x: { yaw: -square, pitch: 0 },
    y: { yaw: 0, pitch: alongY },
    z: { yaw: 0, pitch: alongZ },
  };
  const button = (text, title, onclick) =>
    byId("views").append(make("button", { type: "button", title, onclick }, text), " ");
  for (const [name, look] of Object.entries(looks)) {
    button(name, look === UPRIGHT ? "The first view" : `Look along ${name}`, () => {
      view.look(look);
      view.redraw();
    });
  }
  button("+", "Zoom in", () => view.magnify(1.4));
  button("−", "Zoom out", () => view.magnify(1 / 1.4));

  let timer = 0;
  const advance = () => {
    slider.value = (Number(slider.value) + 1) % steps.length;
    update();
  };
  play.onclick = () => {
    timer = timer ? clearInterval(timer) : setInterval(advance, 200);
    play.textContent = timer ? "Stop" : "Play";
  };

  // For the record: the step that matters, each on a scale of its own.
  const times = magnification([key]);
  byId("stills").after(
    make(
      "p",
      { className: "note" },
      `${key.label}; ${magnified(times)}. Each has a scale of its own.`,
    ),
  );
  for (const name of ["sigma_x", "sigma_y", "von_mises", key.plastic ? "plastic" : "tau"]) {
    addPicture("stills", `${FIELDS[name].name} at ${key.label.replace(/^Step \d+: /, "")}`).show(
      shifts(key, times),
      coloured(FIELDS[name], key),
    );
  }
}

addModel();
if (scene.steps.length) addSteps();
if (scene.modes.length) addModes();
if (scene.focus) {
  for (const view of views.slice(1)) view.bounds[0] = [-0.5, 0.5].map((it) => middle[0] + it * scene.focus);
}
// At once, as the page may be printed before it is shown.
views.forEach((view) => view.draw());
