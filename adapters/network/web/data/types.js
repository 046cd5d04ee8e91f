/** The shapes of what the server sends. docs/engines/protocol.md has the frame, and serve's page_state.py the rest. */

/** @typedef {[number, number]} Point x to the right and y to the nose, with the ears at 1 */
/** @typedef {{name: string, status: string, rms_uv: number, at: Point | null}} Channel */
/** @typedef {{status: string, channels: Channel[], advice: string[], usable: boolean}} Signal */
/** @typedef {{source: string, label: string, port: string, channels: string[] | null}} Headset */
/** @typedef {{id: number, request: string, ok: boolean, reason: string}} Reply */

/**
 * @typedef {object} Found
 * @property {{source: string, label: string, channels: number, rate_hz: number}[]} streams
 * @property {{source: string, label: string, has_port: boolean}[]} boards
 * @property {string[]} ports
 * @property {string} problem
 */

/**
 * @typedef {object} Calibrating
 * @property {string[]} commands
 * @property {boolean} fast
 * @property {boolean} signal_lost
 * @property {Signal} signal
 * @property {Record<string, number>} probabilities
 * @property {string | null} command
 */

/**
 * @typedef {object} Page
 * @property {{name: string, headset: string | null}[]} players
 * @property {Headset | null} headset
 * @property {Headset | null} probed
 * @property {Found | null} found
 * @property {Signal | null} signal
 * @property {Calibrating | null} calibrating
 * @property {Record<string, {hit_rate: number, wrong_rate: number, delay_s: number | null}>} figures
 * @property {string} summary
 * @property {boolean} stores_profile
 * @property {string[] | null} imaginable
 * @property {string[]} imagined
 * @property {Record<string, string[]>} arrows
 * @property {string[]} asking
 * @property {string[]} allowed
 */

/**
 * @typedef {object} Prompt
 * @property {string} phase
 * @property {string} title
 * @property {string} text
 * @property {string | null} command
 * @property {number} seconds_left
 * @property {number} progress
 * @property {number} total_left_s
 * @property {boolean} paused
 * @property {string} [notice]
 */

/**
 * @typedef {object} Player
 * @property {string | null} name
 * @property {string | null} grade
 * @property {string | null} control
 * @property {number | null} choice_s
 * @property {string | null} needs
 * @property {boolean} pretend
 * @property {string[]} ranked_commands
 */

/**
 * @typedef {object} Choice
 * @property {number} id
 * @property {string} phase
 * @property {number} seconds_left
 * @property {number} phase_s
 * @property {string | null} result
 * @property {{name: string, cue: string | null, next_cue: string | null, belief: number}[]} options
 */

/**
 * @typedef {object} Frame
 * @property {string | null} command
 * @property {Record<string, number>} probabilities
 * @property {string} signal
 * @property {string[]} bad_channels
 * @property {{paused: boolean, locked: boolean}} [settings]
 * @property {Prompt} [calibration]
 * @property {Choice} [choice]
 * @property {Reply[]} [replies]
 * @property {Player} player
 * @property {Page} page
 */

/**
 * @typedef {object} Screen
 * @property {HTMLElement} element Its `[data-focus]`, or else its heading, gets the focus.
 * @property {(frame: Frame) => void} [update]
 * @property {(event: KeyboardEvent) => void} [key] Both presses and releases, unless the player is typing.
 * @property {() => void} [leave]
 */

/**
 * @typedef {object} App
 * @property {Frame} frame The latest.
 * @property {(name: string, ...values: (string | number)[]) => Promise<Reply>} ask Shows any refusal.
 * @property {(step: string) => void} go
 * @property {Record<string, Point>} sites
 * @property {boolean} hasCheckedSignal Whether the player has just seen the signal check.
 */

export {};
