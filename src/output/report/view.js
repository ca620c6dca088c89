// A picture of the structure that can be turned. It is drawn pixel by pixel with a depth buffer,
// which needs no WebGL and leaves no surface wrongly in front of another.

const MARK_COLOURS = {
  held: ["#0060a0", "#007a58", "#7a3fa0", "#444"],
  loaded: ["#c44f00", "#a8326e", "#8a6a00"],
};
const STILL = [247, 247, 247];
const SCALE_HEIGHT = 52;
const UPRIGHT = { yaw: -0.55, pitch: scene.pitch ?? (scene.up === 2 ? 0.62 : 0.33) };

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
      state.shift
        .map(column)
        .forEach((shift, i) =>
          shift.forEach((value, point) => (shape[i][point] += factor * value)),
        );
    }
    Object.assign(this, {
      shape: shape.map(atVertices),
      colour,
      values: colour && atVertices(colour.values),
    });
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
      const turn = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[
        event.key
      ];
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
    const value =
      this.seen?.[
        Math.floor(offsetY * this.density) * this.canvas.width + Math.floor(offsetX * this.density)
      ];
    this.canvas.title = Number.isFinite(value)
      ? `${figures(value, 3)} ${this.colour.unit ?? ""}`
      : "";
  }

  redraw(density = 2) {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw(density));
  }

  /** The screen's right, down and towards the viewer, in the structure's axes. */
  axes() {
    const [c, s, cp, sp] = [
      Math.cos(this.yaw),
      Math.sin(this.yaw),
      Math.cos(this.pitch),
      Math.sin(this.pitch),
    ];
    const yUp = [
      [c, 0, s],
      [-sp * s, -cp, sp * c],
      [-cp * s, sp, cp * c],
    ];
    return scene.up === 2 ? yUp.map(([x, y, z]) => [x, -z, y]) : yUp;
  }

  /** `density` is in pixels of the picture for each of the page. */
  draw(density = 2) {
    const { canvas } = this;
    const [width, axes] = [canvas.clientWidth || 600, this.axes()];
    if (width !== this.width || !this.fit) {
      const margin = this.marks.length ? 96 : 24;
      const spans = axes.map((axis) =>
        dot(
          axis.map(Math.abs),
          this.bounds.map(([low, high]) => high - low),
        ),
      );
      this.fit = Math.min((width - margin) / spans[0], Math.min(0.62 * width, 380) / spans[1]);
      if (width !== this.width)
        this.height = Math.round(Math.max(this.fit * spans[1], 0.3 * width) + margin);
      this.fit = Math.min(this.fit, (this.height - margin) / spans[1]);
    }
    Object.assign(this, { width, density });
    const [height, scale] = [this.height, this.fit * this.zoom];
    const centre = this.bounds.map(([low, high]) => (low + high) / 2);
    const origin = [width / 2 + this.pan[0], height / 2 + this.pan[1], 0].map(
      (at, i) => at - scale * dot(axes[i], centre),
    );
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
    Object.assign(pen, {
      font: "12px Helvetica, Arial, sans-serif",
      textAlign: "center",
      textBaseline: "middle",
      lineJoin: "round",
    });
    const project = (point) => [0, 1].map((i) => origin[i] + scale * dot(axes[i], point));
    const labels = this.marks.map((mark) => drawMark(pen, mark, project, axes));
    drawLabels(pen, labels.filter(Boolean), [width, height]);
    drawAxes(pen, axes, [30, height - 30]);
    if (this.colour) drawScale(pen, this.colour, width, height);
  }

  paint([xs, ys, zs], width, height) {
    const depth = new Float32Array(width * height).fill(-Infinity);
    const owner = new Int32Array(width * height).fill(-1);
    const [light, seen] = [
      new Float32Array(width * height),
      new Float32Array(width * height).fill(NaN),
    ];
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
        const short =
          dy < by || cy === by ? (bx * dy) / by : bx + ((cx - bx) * (dy - by)) / (cy - by);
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
          if (values)
            seen[pixel] = values[a] + u * (values[b] - values[a]) + v * (values[c] - values[a]);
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
    const edge = (a, b) =>
      a === b ? 1 : a < 0 || b < 0 || parts[a] !== parts[b] ? 0.25 : lineShade;
    const data = image.data.fill(255);
    for (let pixel = 0; pixel < width * (height - 1); pixel++) {
      const element = owner[pixel];
      const beside = (pixel + 1) % width ? owner[pixel + 1] : element;
      let shade = Math.min(edge(element, beside), edge(element, owner[pixel + width]));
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
    const [r, s] = [
      [xs[b] - xs[a], ys[b] - ys[a], zs[b] - zs[a]],
      [xs[d] - xs[c], ys[d] - ys[c], zs[d] - zs[c]],
    ];
    const normal = [
      r[1] * s[2] - r[2] * s[1],
      r[2] * s[0] - r[0] * s[2],
      r[0] * s[1] - r[1] * s[0],
    ];
    return Math.abs(dot(normal, [-0.4, -0.5, 0.77])) / (Math.sqrt(dot(normal, normal)) || 1);
  });
}
