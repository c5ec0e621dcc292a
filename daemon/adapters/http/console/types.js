// The shapes that the modules share. Only the type checker reads this file.

/**
 * What the daemon sends.
 * @typedef {{x: number, y: number, w: number, h: number}} Area
 * @typedef {{client: string, name: string, target: string, layer: number, status: string,
 *   opaque: boolean, area: Area, order?: number, waits_for?: string}} Entry
 * @typedef {{brightness: number, power: boolean}} Light
 * @typedef {{name: string, model: string, width: number, height: number, online: boolean,
 *   brightness: number, brightness_steps: number, power: boolean, light: Light,
 *   night: string | null, night_brightness: number, load: number, port: string, baud: number,
 *   mode: string, stack: Entry[],
 *   assurance: {level: string, symptom: string | null, summary: string, detail: string}}} Display
 * @typedef {{name: string, wall: boolean, width: number, height: number,
 *   members: {name: string, x: number, y: number}[]}} Group
 * @typedef {{client: string, right: string, max_layer: number, limited?: boolean, vars?: string[]}} Caller
 * @typedef {{displays: Display[], groups: Group[], caller: Caller, time: string, version: string,
 *   state: {enabled: boolean, last_error: string | null}}} List
 * @typedef {{width: number, height: number, data: string}} Picture
 * @typedef {Picture & Light & {event: string, display: string}} Frame
 * @typedef {{name: string, value: unknown, fed?: boolean}} Variable
 *
 * A screen stays the JSON that it came as, so that what no form knows of is kept.
 * @typedef {Record<string, any>} Screen
 * @typedef {{name: string, screen: Screen}} Item
 */

/**
 * A display or a group. One that is `whole` is a single canvas: a display, or a wall.
 * @typedef {{display: Display, x: number, y: number}} Member
 * @typedef {{name: string, title: string, kind: "display" | "wall" | "group", whole: boolean,
 *   width: number, height: number, members: Member[]}} Target
 */

/**
 * A part of the page, and how to bring it up to date.
 * @template T
 * @typedef {{element: HTMLElement, update: (subject: T) => void}} View
 */

export {};
