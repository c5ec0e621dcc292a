// Displays, walls and groups, in one shape.

/**
 * @typedef {import("./types.js").Display} Display
 * @typedef {import("./types.js").Target} Target
 */

/**
 * @param {import("./types.js").List} list
 * @returns {Target[]}
 */
export function findTargets({displays, groups}) {
  /** @type {Target[]} */
  const targets = displays.map((display) => {
    const {name, width, height} = display;
    return {name, title: name, kind: "display", whole: true, width, height, members: [{display, x: 0, y: 0}]};
  });
  for (const {name, wall, width, height, members} of groups) {
    const placed = members.flatMap(({name: member, x, y}) =>
      displays.filter((display) => display.name === member).map((display) => ({display, x, y}))
    );
    if (placed.length > 0) {
      targets.push({
        name,
        title: titleOf(name),
        kind: wall ? "wall" : "group",
        whole: wall,
        width,
        height,
        members: placed,
      });
    }
  }
  return targets;
}

/**
 * @param {string} name
 * @returns {string}
 */
export const titleOf = (name) => (name === "all" ? "All signs" : name);

/**
 * @param {Target} target
 * @returns {Display[]}
 */
export const displaysOf = (target) => target.members.map((member) => member.display);

/**
 * What a passer-by would call a sign: each wall, and each display that is in none.
 * @param {Target[]} targets
 * @returns {Target[]}
 */
export function signsAmong(targets) {
  const walled = new Set(targets.filter(({kind}) => kind === "wall").flatMap(displaysOf));
  return targets.filter(
    ({kind, members}) => kind === "wall" || (kind === "display" && !walled.has(members[0].display))
  );
}

/**
 * It changes when a reload changes the target's size or its members.
 * @param {Target} target
 * @returns {string}
 */
export function shapeOf({name, whole, members}) {
  return JSON.stringify([
    name,
    whole,
    members.map(({display, x, y}) => [display.name, display.model, display.width, display.height, x, y]),
  ]);
}
