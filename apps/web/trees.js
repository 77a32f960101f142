// YAML for the library, by js-yaml. Every value stays text, as the library wants it.
import { FAILSAFE_SCHEMA, dump, load, types } from "./js-yaml.js";
import { library } from "./library.js";

const [TEXT, QUOTED_TEXT, LIST, MAP] = [0, 1, 2, 3];
const schema = FAILSAFE_SCHEMA.extend({ implicit: [types.null, types.merge] });

// The parser opens a node before the space and the comments that lead to it.
function placeOf({ input, position, line, lineStart }) {
  const blank = /(\s|#.*)*/y;
  blank.lastIndex = position;
  const lines = blank.exec(input)[0].split("\n");
  const column = lines.length > 1 ? lines[lines.length - 1].length : blank.lastIndex - lineStart;
  return { line: line + lines.length, column: column + 1 };
}

// Gives the document's `value`, and its place with those of its `parts`.
function parse(text) {
  const open = [{ parts: [] }];
  const listener = (event, state) => {
    if (event === "open") {
      open.push({ ...placeOf(state), parts: [] });
      return;
    }
    // What might have been a map's first key is opened twice.
    const place = { ...open.pop(), value: state.result };
    const isRepeat = place.parts.length === 1 && place.parts[0].value === place.value;
    open[open.length - 1].parts.push(isRepeat ? place.parts[0] : place);
  };
  const value = load(text, { schema, listener });
  return { ...open[0].parts[0], value };
}

// A list's values, or a map's keys and values in turn. What was merged in has the place of the whole.
function itemsOf(whole) {
  const parts = whole.parts || [];
  const at = (place, value) => ({ ...(place || { ...whole, parts: [] }), value });
  if (Array.isArray(whole.value)) return whole.value.map((value, index) => at(parts[index], value));

  const indices = new Map(parts.map((part, index) => [index % 2 ? null : part.value, index]));
  return Object.entries(whole.value).flatMap(([key, value]) => [
    at(parts[indices.get(key)], key),
    at(parts[indices.get(key) + 1], value),
  ]);
}

// Aliases share their items, so that they cannot multiply here.
function putNode(pool, nodes, index, node, known) {
  const { value, line, column } = node;
  if (value === null || typeof value !== "object") {
    library.set_node(nodes, index, value ? QUOTED_TEXT : TEXT, line, column, pool.text(value || ""), 0, 0);
    return;
  }

  if (!known.has(value)) {
    const items = itemsOf(node);
    const address = pool.keep(library.new_nodes(items.length));
    known.set(value, [address, items.length]);
    items.forEach((item, at) => putNode(pool, address, at, item, known));
  }
  library.set_node(nodes, index, Array.isArray(value) ? LIST : MAP, line, column, 0, ...known.get(value));
}

// Fills in the root from the pool. Gives null, or else why it failed.
export function parseYaml(text, root, pool) {
  try {
    const document = parse(text);
    if (document.value === undefined) return "it is empty";
    putNode(pool, root, 0, document, new Map());
    return null;
  } catch (error) {
    if (error.mark) library.set_node(root, 0, TEXT, error.mark.line + 1, error.mark.column + 1, 0, 0, 0);
    return error.reason || (error instanceof RangeError ? "it is nested too deeply" : error.message);
  }
}

// A line for each param, and for each key of a stage.
export function recipeAsYaml({ stages, ...rest }) {
  const options = { schema, lineWidth: -1 };
  return dump(rest, { ...options, flowLevel: 2 }) + dump({ stages }, { ...options, flowLevel: 4 });
}
