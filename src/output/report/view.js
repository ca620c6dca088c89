
// A picture of the structure that can be turned. It is drawn pixel by pixel with a depth buffer,
// which needs no WebGL and leaves no surface wrongly in front of another.

const MARK_COLOURS = { held: ["#0060a0", "#007a58", "#7a3fa0", "#444"], loaded: ["#c44f00", "#a8326e", "#8a6a00"] };
const STILL = [247, 247, 247];
const SCALE_HEIGHT = 52;
const UPRIGHT = { yaw: -0.55, pitch: scene.up === 2 ? 0.62 : 0.33 };

class View {
  constructor(canvas) {
    Object.assign(this, { canvas, mesh: true, marks: [] });
    this.look(UPRIGHT);
    this.listen();
  }

  look({ yaw, pitch }) {
    Object.assign(this, { yaw, pitch, zoom: 1, pan: [0, 0], fit: null });
  }

  /** `shifts` are pairs of a step, mode or imperfection and its magnification. */
  show(shifts, colour) {
    const shape = perfect.map((it) => it.slice());
    for (const [state, factor] of shifts) {
      state.shift.map(column).forEach((shift, i) => shift.forEach((value, point) => (shape[i][point] += factor * value)));
    }
    Object.assign(this, { shape: shape.map(atVertices), colour, values: colour && atVertices(colour.values) });
    this.bounds ??= shape.map(extremes);
  }

  listen() {
    const { canvas } = this;
    let last = null;
    canvas.onpointerdown = (event) => {
      last = event;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!last) return this.read(event);
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (event.shiftKey) this.pan = [this.pan[0] + dx, this.pan[1] + dy];
      else this.turn(dx / 120, dy / 120);
      last = event;
      this.redraw(1);
    };
    canvas.onpointerup = canvas.onpointercancel = () => {
      last = null;
      this.redraw();
    };
    canvas.onwheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.magnify(event.deltaY < 0 ? 1.15 : 1 / 1.15);
    };
    canvas.onkeydown = (event) => {
      const turn = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!turn) return;
      event.preventDefault();
      this.turn(turn[0] / 8, turn[1] / 8);
      this.redraw();
    };
    new ResizeObserver(() => canvas.clientWidth !== this.width && this.redraw()).observe(canvas);
  }

  turn(yaw, pitch) {
    this.yaw += yaw;
    this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + pitch));
  }

  magnify(factor) {
    this.zoom = Math.max(0.2, Math.min(50, this.zoom * factor));
    this.redraw();
  }

  /** The value under the pointer, as a tooltip. */
  read({ offsetX, offsetY }) {
    const value = this.seen?.[Math.floor(offsetY * this.density) * this.canvas.width + Math.floor(offsetX * this.density)];
    this.canvas.title = Number.isFinite(value) ? `${figures(value, 3)} ${this.colour.unit ?? ""}` : "";
  }

  redraw(density = 2) {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw(density));
  }

  /** The screen's right, down and towards the viewer, in the structure's axes. */
  axes() {
    const [c, s, cp, sp] = [Math.cos(this.yaw), Math.sin(this.yaw), Math.cos(this.pitch), Math.sin(this.pitch)];
    const yUp = [[c, 0, s], [-sp * s, -cp, sp * c], [-cp * s, sp, cp * c]];
    return scene.up === 2 ? yUp.map(([x, y, z]) => [x, -z, y]) : yUp;
  }

  /** `density` is in pixels of the picture for each of the page. */
  draw(density = 2) {
    const { canvas } = this;
    const [width, axes] = [canvas.clientWidth || 600, this.axes()];
    if (width !== this.width || !this.fit) {
      const margin = this.marks.length ? 96 : 24;
      const spans = axes.map((axis) => dot(axis.map(Math.abs), this.bounds.map(([low, high]) => high - low)));
      this.fit = Math.min((width - margin) / spans[0], Math.min(0.62 * width, 380) / spans[1]);
      if (width !== this.width) this.height = Math.round(Math.max(this.fit * spans[1], 0.3 * width) + margin);
      this.fit = Math.min(this.fit, (this.height - margin) / spans[1]);
    }
    Object.assign(this, { width, density });
    const [height, scale] = [this.height, this.fit * this.zoom];
    const centre = this.bounds.map(([low, high]) => (low + high) / 2);
    const origin = [width / 2 + this.pan[0], height / 2 + this.pan[1], 0].map((at, i) => at - scale * dot(axes[i], centre));
    const screen = axes.map(([a, b, c], i) => {
      const [[x, y, z], start] = [this.shape, origin[i]];
      return x.map((_, v) => density * (start + scale * (a * x[v] + b * y[v] + c * z[v])));
    });

    canvas.width = width * density;
    canvas.height = (height + (this.colour ? SCALE_HEIGHT : 0)) * density;
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.putImageData(this.paint(screen, canvas.width, height * density), 0, 0);
    pen.scale(density, density);
    Object.assign(pen, { font: "12px Helvetica, Arial, sans-serif", textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    const project = (point) => [0, 1].map((i) => origin[i] + scale * dot(axes[i], point));
    const labels = this.marks.map((mark) => drawMark(pen, mark, project, axes));
    drawLabels(pen, labels.filter(Boolean), [width, height]);
    drawAxes(pen, axes, [30, height - 30]);
    if (this.colour) drawScale(pen, this.colour, width, height);
  }

  paint([xs, ys, zs], width, height) {
    const depth = new Float32Array(width * height).fill(-Infinity);
    const owner = new Int32Array(width * height).fill(-1);
    const [light, seen] = [new Float32Array(width * height), new Float32Array(width * height).fill(NaN)];
    const [shades, values] = [shading(xs, ys, zs), this.values];

    const triangle = (element, a, b, c) => {
      if (ys[a] > ys[b]) [a, b] = [b, a];
      if (ys[b] > ys[c]) [b, c] = [c, b];
      if (ys[a] > ys[b]) [a, b] = [b, a];
      const [x0, y0] = [xs[a], ys[a]];
      const [bx, by, cx, cy] = [xs[b] - x0, ys[b] - y0, xs[c] - x0, ys[c] - y0];
      const area = bx * cy - cx * by;
      if (Math.abs(area) < 1e-6) return;
      for (let y = Math.max(0, Math.ceil(y0)); y < height && y <= ys[c]; y++) {
        const dy = y - y0;
        const long = (cx * dy) / cy;
        const short = dy < by || cy === by ? (bx * dy) / by : bx + ((cx - bx) * (dy - by)) / (cy - by);
        const last = Math.min(width - 1, x0 + Math.max(long, short) + 1e-3);
        for (let x = Math.max(0, Math.ceil(x0 + Math.min(long, short) - 1e-3)); x <= last; x++) {
          const u = ((x - x0) * cy - cx * dy) / area;
          const v = (bx * dy - (x - x0) * by) / area;
          const z = zs[a] + u * (zs[b] - zs[a]) + v * (zs[c] - zs[a]);
          const pixel = y * width + x;
          if (z <= depth[pixel]) continue;
          depth[pixel] = z;
          owner[pixel] = element;
          light[pixel] = shades[a] + u * (shades[b] - shades[a]) + v * (shades[c] - shades[a]);
          if (values) seen[pixel] = values[a] + u * (values[b] - values[a]) + v * (values[c] - values[a]);
        }
      }
    };
    for (let element = 0; element < scene.elements; element++) {
      for (let cell = 0; cell < cells * cells; cell++) {
        const corner = element * verticesPerElement + cell + Math.floor(cell / cells);
        triangle(element, corner, corner + 1, corner + cells + 2);
        triangle(element, corner, corner + cells + 2, corner + cells + 1);
      }
    }
    this.seen = seen;

    // Lines lie where neighbouring pixels show different elements.
    const image = new ImageData(width, height);
    const { low, step, colours } = this.colour?.scale ?? { colours: [[218, 225, 232]] };
    const lineShade = !this.mesh ? 1 : scene.elements > 2500 ? 0.85 : values ? 0.72 : 0.5;
    const edge = (a, b) => (a === b ? 1 : a < 0 || b < 0 || parts[a] !== parts[b] ? 0.25 : lineShade);
    const data = image.data.fill(255);
    for (let pixel = 0; pixel < width * (height - 1); pixel++) {
      const element = owner[pixel];
      let shade = Math.min(edge(element, owner[pixel + 1]), edge(element, owner[pixel + width]));
      if (element < 0) {
        if (shade < 1) data.fill(60, 4 * pixel, 4 * pixel + 3);
        continue;
      }
      // Shadows are kept faint on contours, whose colours must match the scale.
      shade *= 1 - (values ? 0.2 : 0.4) * (1 - light[pixel]);
      const band = values ? Math.floor((seen[pixel] - low) / step) : 0;
      // The sign of a rounding error must not speckle what is still.
      const still = low < 0 ? Math.abs(seen[pixel]) < 0.01 * step : seen[pixel] < 0.001 * step;
      const colour = still ? STILL : colours[Math.max(0, Math.min(colours.length - 1, band || 0))];
      for (let k = 0; k < 3; k++) data[4 * pixel + k] = shade * colour[k];
    }
    return image;
  }
}

/** How squarely the light falls at each vertex, from 0 to 1. */
function shading(xs, ys, zs) {
  const row = cells + 1;
  return xs.map((_, vertex) => {
    const [i, j] = [vertex % row, Math.floor(vertex / row) % row];
    const [a, b] = [vertex - (i > 0), vertex + (i < cells)];
    const [c, d] = [vertex - row * (j > 0), vertex + row * (j < cells)];
    const [r, s] = [[xs[b] - xs[a], ys[b] - ys[a], zs[b] - zs[a]], [xs[d] - xs[c], ys[d] - ys[c], zs[d] - zs[c]]];
    const normal = [r[1] * s[2] - r[2] * s[1], r[2] * s[0] - r[0] * s[2], r[0] * s[1] - r[1] * s[0]];
    return Math.abs(dot(normal, [-0.4, -0.5, 0.77])) / (Math.sqrt(dot(normal, normal)) || 1);
  });
}

function polyline(pen, ...points) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
}

function ring(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/** A triangle with its apex at `tip`, pointing along the unit vector `d`. */
function wedge(pen, [x, y], d, length, half) {
  const corner = (side) => [x - length * d[0] + side * half * d[1], y - length * d[1] - side * half * d[0]];
  polyline(pen, [x, y], corner(1), corner(-1));
  pen.closePath();
}

/** Draws a support, load or probe, and returns its label. Symbols stay visible behind surfaces. */
function drawMark(pen, mark, project, axes) {
  const drawn = [];
  Object.assign(pen, { strokeStyle: mark.colour, lineWidth: 1.3 });
  const isLoad = mark.kind === "force" || mark.kind === "moment";
  for (const spot of mark.spots) {
    const [point, vector] = [spot.slice(0, 3), spot.slice(3)];
    const [at, seen] = [project(point), [dot(axes[0], vector), dot(axes[1], vector)]];
    const crowds = (other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) < (isLoad ? 13 : 17) && dot(other.vector, vector) >= 0.8 * dot(vector, vector);
    if (drawn.some(crowds)) continue;
    const [size, length] = [Math.hypot(...vector), Math.hypot(...seen)];
    const outwards = dot(vector, XYZ.map((i) => point[i] - middle[i])) > 1e-3 * Math.max(...sides) * size;
    const d = seen.map((it) => it / length);
    const along = (distance) => [at[0] + distance * d[0], at[1] + distance * d[1]];
    let end = at;
    pen.fillStyle = mark.kind === "support" ? "#fff" : mark.colour;
    if (isLoad && size < 0.03) continue;
    if (length <= 0.12 * size) {
      ring(pen, at, mark.kind === "probe" ? 3.5 : 3);
    } else if (isLoad) {
      // An arrow stands outside the structure: it pulls by its tail, or pushes with its head.
      const reach = (34 * length) / Math.sqrt(length / size);
      const [tail, head] = outwards ? [0, reach] : [-reach, 0];
      end = along(outwards ? head : tail);
      polyline(pen, along(tail), along(head));
      pen.stroke();
      if (mark.kind === "moment") {
        wedge(pen, along(head - 6), d, 6, 2.2);
        pen.fill();
      }
      wedge(pen, along(head), d, Math.min(6, reach), 2.2);
    } else {
      const sense = outwards ? -1 : 1;
      end = along(-9 * sense);
      wedge(pen, at, d.map((it) => it * sense), 9, 4);
    }
    pen.fill();
    pen.stroke();
    drawn.push({ at, vector, end });
  }
  return drawn.length && { mark, places: drawn.map((it) => it.end), centre: project(middle) };
}

/** Each beside one of its mark's symbols, as far from the others as it can be. */
function drawLabels(pen, labels, [width, height]) {
  const taken = [[30, height - 30]];
  pen.save();
  Object.assign(pen, { font: "bold 12px Helvetica, Arial, sans-serif", strokeStyle: "#fff", lineWidth: 4 });
  for (const { mark, places, centre } of labels.sort((a, b) => a.places.length - b.places.length)) {
    const spots = places.flatMap(([x, y]) => {
      const angle = mark.kind === "probe" ? -1.2 : Math.atan2(y - centre[1], x - centre[0]);
      return [0, 1.3, -1.3].map((turn) => [x + 15 * Math.cos(angle + turn), y + 13 * Math.sin(angle + turn), turn]);
    });
    const merit = ([x, y, turn]) => Math.min(60, ...taken.map((it) => Math.hypot(it[0] - x, it[1] - y))) - 8 * Math.abs(turn) + 0.01 * Math.hypot(x - centre[0], y - centre[1]);
    const [x, y] = spots.reduce((best, spot) => (merit(spot) > merit(best) ? spot : best));
    const at = [Math.max(10, Math.min(width - 10, x)), Math.max(7, Math.min(height - 7, y))];
    taken.push(at);
    pen.fillStyle = mark.colour;
    pen.strokeText(mark.tag, ...at);
    pen.fillText(mark.tag, ...at);
  }
  pen.restore();
}

function drawAxes(pen, axes, [x, y]) {
  Object.assign(pen, { strokeStyle: "#555", fillStyle: "#333", lineWidth: 1 });
  for (const i of XYZ.filter((i) => Math.hypot(axes[0][i], axes[1][i]) > 0.15)) {
    polyline(pen, [x, y], [x + 17 * axes[0][i], y + 17 * axes[1][i]]);
    pen.stroke();
    const reach = 17 + 7 / Math.hypot(axes[0][i], axes[1][i]);
    pen.fillText("xyz"[i], x + reach * axes[0][i], y + reach * axes[1][i]);
  }
}

function drawScale(pen, { name, unit, values, scale: { low, step, colours } }, width, top) {
  const length = Math.min(width - 50, 420);
  const [left, band] = [(width - length) / 2, length / colours.length];
  colours.forEach((colour, i) => {
    pen.fillStyle = `rgb(${colour.map(Math.round)})`;
    pen.fillRect(left + i * band, top + 20, band + 0.5, 11);
  });
  Object.assign(pen, { strokeStyle: "#555", fillStyle: "#1a1a1a", lineWidth: 0.7 });
  pen.strokeRect(left, top + 20, length, 11);
  const [zero, every] = [Math.round(-low / step), Math.ceil(56 / band)];
  for (let i = zero % every; i <= colours.length; i += every) {
    pen.fillRect(left + i * band - 0.4, top + 31, 0.8, 3);
    pen.fillText(figures((i - zero) * step), left + i * band, top + 42);
  }
  // A pointed end takes in all that lies beyond it.
  const range = extremes(values);
  [low - range[0], range[1] - low - step * colours.length].forEach((excess, end) => {
    if (excess < 0.01 * step) return;
    pen.save();
    pen.fillStyle = `rgb(${colours.at(-end).map(Math.round)})`;
    wedge(pen, [left - 12 + end * (length + 24), top + 25.5], [2 * end - 1, 0], 12, 5.5);
    pen.fill();
    pen.restore();
  });
  const [least, most] = range.map((it) => figures(Math.abs(it) < 1e-3 * step ? 0 : it, 3));
  pen.fillText(`${name}${unit ? ` (${unit})` : ""}: ${least} to ${most}`, width / 2, top + 9, width - 8);
}
