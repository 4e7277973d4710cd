// Large maps, drawn as images. A raster has columns and rows, and lists the cells that have values, from the bottom row.
"use strict";

/** Pixels of an image for each of the page, as in a figure that is saved. */
const SHARPNESS = 3;
const SHADES = 256;
/** The distance between the dots that mark a region, in pixels. */
const DOT_SPACING = 8;
/** A scattered point colours the empty cells within so many average spacings. */
const REACH = 1.5;

/** The column or row of a raster that holds a coordinate, or -1. */
const lineAt = ({ lows, highs }, coordinate) => lows.findIndex((low, i) => low <= coordinate && coordinate <= highs[i]);

/** For each cell, the position of the value that it shows, or -1. */
function cellOwners({ across, up, cells, scattered }) {
  const [columns, rows] = [across.lows.length, up.lows.length];
  const owners = new Int32Array(columns * rows).fill(-1);
  const reach = scattered ? Math.min(20, Math.ceil(REACH * Math.sqrt(owners.length / cells.length))) : 0;
  const nearest = new Int32Array(owners.length).fill(reach * reach + 1);
  cells.forEach((cell, position) => {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    for (let j = Math.max(0, row - reach); j <= Math.min(rows - 1, row + reach); j++) {
      for (let i = Math.max(0, column - reach); i <= Math.min(columns - 1, column + reach); i++) {
        const squared = (i - column) ** 2 + (j - row) ** 2;
        if (squared < nearest[j * columns + i]) {
          nearest[j * columns + i] = squared;
          owners[j * columns + i] = position;
        }
      }
    }
  });
  return owners;
}

/** Where the pointer is in the figure under it. ECharts tells a tooltip only which series that is over. */
const pointer = { x: 0, y: 0 };
for (const type of ["pointermove", "pointerdown"]) {
  addEventListener(type, (event) => Object.assign(pointer, { x: event.offsetX, y: event.offsetY }), true);
}

/** Draws the maps of one raster. On the globe, a degree of longitude is as long as it is at the middle latitude. */
class MapImages {
  constructor(raster, globe) {
    this.raster = raster;
    this.owners = cellOwners(raster);
    this.spans = [raster.across, raster.up].map(({ lows, highs }) => [lows[0], highs.at(-1)]);
    const [across, up] = this.spans;
    const shrink = globe ? Math.cos((Math.PI * (up[0] + up[1])) / 360) : 1;
    this.shape = [across.map((x) => x * shrink), up];
  }

  /** The coordinates at some shares of the way from the left and from the top. */
  place(rightward, downward) {
    const [[left, right], [bottom, top]] = this.spans;
    return [left + rightward * (right - left), top - downward * (top - bottom)];
  }

  owner(column, row) {
    return column < 0 || row < 0 ? -1 : this.owners[row * this.raster.across.lows.length + column];
  }

  /** A canvas of the values in their colours, which is clear where there is none. */
  paint(values, { min, max, colours }, size) {
    const [width, height] = [size.width, size.height].map((side) => Math.max(1, Math.round(SHARPNESS * side)));
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const shade = (i) => [...echarts.color.parse(echarts.color.lerp(i / (SHADES - 1), colours)).slice(0, 3), 255];
    const palette = new Uint32Array(Uint8Array.from(indices(SHADES).flatMap(shade)).buffer);
    const share = (value) => (max > min ? Math.max(0, Math.min(1, (value - min) / (max - min))) : 0.5);
    const shaded = Uint32Array.from(values, (value) =>
      Number.isFinite(value) ? palette[Math.round((SHADES - 1) * share(value))] : 0,
    );
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const columns = indices(width).map((x) => lineAt(this.raster.across, this.place((x + 0.5) / width, 0)[0]));
    for (let y = 0; y < height; y++) {
      const row = lineAt(this.raster.up, this.place(0, (y + 0.5) / height)[1]);
      for (let x = 0; x < width; x++) {
        const owner = this.owner(columns[x], row);
        if (owner >= 0) pixels[y * width + x] = shaded[owner];
      }
    }
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }

  /** Places for dots. Each small square of the plot that has any marked cells gets one, on the most central of them. */
  stipple(marked, size) {
    const { across, up, cells } = this.raster;
    const [[left, right], [bottom, top]] = this.spans;
    const middle = ({ lows, highs }, i) => (lows[i] + highs[i]) / 2;
    const squares = new Map();
    for (const position of marked) {
      const x = middle(across, cells[position] % across.lows.length);
      const y = middle(up, Math.floor(cells[position] / across.lows.length));
      const i = (((x - left) / (right - left)) * size.width) / DOT_SPACING;
      const j = (((y - bottom) / (top - bottom)) * size.height) / DOT_SPACING;
      const square = `${Math.floor(i)} ${Math.floor(j)}`;
      const distance = Math.hypot((i % 1) - 0.5, (j % 1) - 0.5);
      if (distance < (squares.get(square)?.distance ?? 1)) squares.set(square, { distance, place: [x, y] });
    }
    return [...squares.values()].map(({ place }) => place);
  }

  /** A map of a value for each of the raster's cells, dotted where they are marked. */
  map(title, { values, colours, name, marked = [] }, width, height) {
    const size = mapSize(this.shape, width, height);
    const style = { image: this.paint(values, colours, size), x: MARGINS.left, y: MAP_TOP, ...size };
    const series = {
      type: "custom",
      data: [[...this.place(0.5, 0.5), colours.min]],
      renderItem: () => ({ type: "image", style, emphasisDisabled: true }),
    };
    const hovered = () => {
      const [x, y] = this.place((pointer.x - style.x) / size.width, (pointer.y - style.y) / size.height);
      const value = values[this.owner(lineAt(this.raster.across, x), lineAt(this.raster.up, y))];
      return `${Number.isFinite(value) ? number(value) : "no value"}\nat ${number(x, 6)}, ${number(y, 6)}`;
    };
    const framed = framedMap(title, { spans: this.spans, size, series, colours, name }, this.stipple(marked, size));
    return { ...framed, tooltip: tooltip(hovered) };
  }
}
