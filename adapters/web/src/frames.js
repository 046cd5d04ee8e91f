// Frames as the server sends them, and the state that a game sees.

/** @import { State } from "../bcisdk.js" */

/**
 * @typedef {object} ChoiceFields
 * @property {number} id
 * @property {"cue" | "rest" | "waiting" | "done"} phase
 * @property {number} seconds_left
 * @property {number} phase_s
 * @property {number} progress
 * @property {number | null} result_index
 * @property {string} cues
 * @property {string | null} next_cues
 * @property {{index: number, cue: string | null, next_cue: string | null, belief: number}[]} options
 */

/**
 * @typedef {object} Frame
 * @property {number} run
 * @property {number} sequence
 * @property {State} state
 * @property {{kind: string, command: string | null}[]} events
 * @property {{id: number, ok: boolean, reason: string | null}[]} replies
 * @property {ChoiceFields | null} choice
 * @property {string[]} players
 */

export const PROTOCOL_VERSION = 1;
export const COUNTER_LIMIT = 2 ** 31;

/** @type {State} */
export const RELEASED = Object.freeze({
  command: null,
  intentional: false,
  probabilities: {},
  charge: 0,
  switchedOn: false,
  switchCharge: 0,
  velocity: /** @type {const} */ ([0, 0]),
  signal: "lost",
  badChannels: [],
  falsePerMin: null,
  paused: false,
  locked: false,
  player: null,
  calibration: null,
});

/**
 * @param {string} text
 * @returns {Frame | null} Null if the text is not a frame.
 */
export function readFrame(text) {
  try {
    const fields = JSON.parse(text);
    const numbers = [fields.run, fields.sequence, fields.charge, fields.velocity[0], fields.velocity[1]];
    if (fields.version !== PROTOCOL_VERSION || !numbers.every(Number.isFinite)) return null;
    return {
      run: fields.run,
      sequence: fields.sequence,
      state: readState(fields),
      events: fields.events.filter(Boolean),
      replies: (fields.replies ?? []).filter(Boolean),
      choice: fields.choice ?? null,
      players: fields.players ?? [],
    };
  } catch {
    return null;
  }
}

/**
 * Whether `sequence` comes after `last`, though the numbers wrap to 0.
 * @param {number} sequence
 * @param {number} last
 */
export function isNewer(sequence, last) {
  const ahead = (sequence - last + COUNTER_LIMIT) % COUNTER_LIMIT;
  return ahead > 0 && ahead < COUNTER_LIMIT / 2;
}

/**
 * @param {Record<string, any>} fields
 * @returns {State}
 */
function readState(fields) {
  const { player, calibration, settings } = fields;
  return {
    command: fields.command ?? null,
    intentional: Boolean(fields.command),
    probabilities: { ...fields.probabilities },
    charge: fields.charge,
    switchedOn: Boolean(fields.switched_on),
    switchCharge: fields.switch_charge,
    velocity: fields.velocity,
    signal: ["ok", "artifact"].includes(fields.signal) ? fields.signal : "lost",
    badChannels: fields.bad_channels ?? [],
    falsePerMin: settings?.false_per_min ?? null,
    paused: Boolean(settings?.paused),
    locked: Boolean(fields.locked),
    player: player ? readPlayer(player) : null,
    calibration: calibration ? readCalibration(calibration) : null,
  };
}

/** @param {Record<string, any>} fields */
function readPlayer({ name, grade, control, choice_s, ranked_commands, needs, pretend }) {
  return { name, grade, control, choiceSeconds: choice_s, rankedCommands: ranked_commands, needs, pretend };
}

/** @param {Record<string, any>} fields */
function readCalibration(fields) {
  const { phase, title, text, notice = "", command, progress, paused, feedback, channels } = fields;
  const times = { secondsLeft: fields.seconds_left, totalSecondsLeft: fields.total_left_s };
  return { phase, title, text, notice, command, progress, paused, feedback, channels, ...times };
}
