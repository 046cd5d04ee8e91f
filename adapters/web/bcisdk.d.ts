/** The controls at one moment. Each frame from the server replaces the whole object. */
export interface State {
  /** The command being held, or null. */
  readonly command: string | null;
  /** Whether a command is held. */
  readonly intentional: boolean;
  /** By command. They add up to at most 1, and the remainder is the probability that the player is resting. */
  readonly probabilities: Readonly<Record<string, number>>;
  /** 0 to 1, towards the next start or end of a command. */
  readonly charge: number;
  /** Whether the latched switch is on. */
  readonly switchedOn: boolean;
  /** 0 to 1, towards the next change of the switch. */
  readonly switchCharge: number;
  /** x right and y up, with a length of at most 1. */
  readonly velocity: readonly [number, number];
  /** "lost" also means that the server is silent or not connected. */
  readonly signal: "ok" | "artifact" | "lost";
  /** Electrodes that are being left out. */
  readonly badChannels: readonly string[];
  /** The false activations accepted a minute, or null until the server has accepted a request. */
  readonly falsePerMin: number | null;
  readonly paused: boolean;
  readonly locked: boolean;
  /** Who is playing, or null while the server is not heard. */
  readonly player: Player | null;
  /** What to show during a calibration or a warm-up, and otherwise null. */
  readonly calibration: Calibration | null;
}

export interface Player {
  /** Null if no stored player has been picked. */
  readonly name: string | null;
  /** How well the calibration went, in a word. Null without a profile. */
  readonly grade: string | null;
  /** "direct" if they can steer with commands, "assisted" if the game should offer choices. Null without a profile. */
  readonly control: "direct" | "assisted" | null;
  /** The seconds that a choice of four should take, or null if that is unknown. */
  readonly choiceSeconds: number | null;
  /** Their commands, best first. */
  readonly rankedCommands: readonly string[];
  /** What they should do on the set-up page before playing, or null. */
  readonly needs: "calibration" | "warm_up" | null;
  /** True for the simulator or a stand-in, which obey `imagine` and `Choice.want`. */
  readonly pretend: boolean;
}

export interface Calibration {
  readonly phase: string;
  readonly title: string;
  readonly text: string;
  /** A warning to show beside the text, such as that the radio drops out. Usually empty. */
  readonly notice: string;
  /** The command to imagine, or null. */
  readonly command: string | null;
  /** Of this prompt. It is -1 while the server waits for `proceed()`. */
  readonly secondsLeft: number;
  /** 0 to 1, of the whole calibration. */
  readonly progress: number;
  readonly totalSecondsLeft: number;
  readonly paused: boolean;
  /** During the practice, the cued command's probability. */
  readonly feedback: number;
  /** During the signal check, each electrode's status, such as "good" or "noisy". */
  readonly channels: Readonly<Record<string, string>>;
}

/** The server's answer. A request's promise never rejects: look at `ok`. */
export interface Reply {
  readonly request: string;
  readonly ok: boolean;
  /** Why it was refused, for a person to read. Null if it was accepted. */
  readonly reason: string | null;
}

/** A choice among options, which gathers evidence over several cues. It is updated in place. */
export interface Choice {
  readonly options: readonly string[];
  /** "waiting" until the server has started it, and while it is paused, locked or without signal. */
  readonly phase: "cue" | "rest" | "waiting" | "done";
  /** False once an option is chosen, or the choice is cancelled, replaced or refused. */
  readonly active: boolean;
  /** The chosen option, or null. */
  readonly result: string | null;
  /** Why the server refused the choice, or null. */
  readonly reason: string | null;
  /** Resolves with `result` when the choice ends. */
  readonly finished: Promise<string | null>;
  /** 0 to 1, towards a result. */
  readonly progress: number;
  /** The seconds left of this phase, and its whole length. */
  readonly secondsLeft: number;
  readonly phaseSeconds: number;
  /** The command that a player who wants `option` should imagine now, or null for rest. */
  cue(option: string): string | null;
  /** True near the end of a rest, when the coming cues are known. */
  readonly hasNextCues: boolean;
  /** While `hasNextCues` is true, what `cue(option)` will be next. */
  nextCue(option: string): string | null;
  /** The probability so far, 0 to 1, that the player wants `option`. */
  belief(option: string): number;
  /** Makes the simulator or a stand-in follow the cues of `option`. Null stops that. */
  want(option: string | null): void;
  /** Ends it with no result. */
  cancel(): void;
}

export interface ChoiceSettings {
  /** A weight for each option, in their order. By default all are equally likely. */
  prior?: readonly number[];
  /** The tolerated share of wrong results, 0.05 by default. More is quicker. */
  wrong?: number;
}

/** What each event passes to its listeners. Every start gets its end. */
export interface Events {
  control_started: [command: string];
  control_ended: [command: string];
  switch_on: [];
  switch_off: [];
  artifact_started: [];
  artifact_ended: [];
  signal_lost: [];
  /** Also for the first signal. */
  signal_restored: [];
  locked: [];
  unlocked: [];
  /** After each frame's other events, and when the server falls silent. */
  state: [state: State];
  reply: [reply: Reply];
}

/** One player's brain-computer interface. Requests wait until the server is heard, and are obeyed in order. */
export class BciClient {
  /**
   * Connects, and reconnects until it is closed.
   * @param server The port of `bcisdk serve --web` on this machine, 8765 by default, or a WebSocket's whole address.
   * @throws SyntaxError if the address is not valid.
   */
  constructor(server?: number | string);
  readonly state: State;
  /** Whether the server has been heard in the last second. */
  readonly connected: boolean;
  /** The address of the server's set-up page, for a link. It is known even while the server refuses this page. */
  readonly setupUrl: string;
  /** The latest choice, or null. */
  readonly choice: Choice | null;
  /** Calls `listener` on each such event. Returns a function that stops that. */
  on<Kind extends keyof Events>(kind: Kind, listener: (...values: Events[Kind]) => void): () => void;
  /**
   * Starts a choice among distinct strings, and cancels any earlier one.
   * @throws TypeError if `options` are not strings, or `prior` has not one number for each.
   */
  choose(options: readonly string[], settings?: ChoiceSettings): Choice;
  /** Says what the simulator or stand-in imagines from now on. No argument is rest. */
  imagine(...commands: string[]): Promise<Reply>;
  /** Sets the false activations to accept a minute, from 0.01 to 60. */
  setBudget(falsePerMin: number): Promise<Reply>;
  setPaused(paused: boolean): Promise<Reply>;
  setLocked(locked: boolean): Promise<Reply>;
  /** Changes to that player, and adds them if they are new. */
  setPlayer(name: string): Promise<Reply>;
  /** The names of the stored players. It is empty if the server refuses. */
  listPlayers(): Promise<string[]>;
  /** Starts a calibration; draw `state.calibration`. With 0 minutes or no commands, the server chooses them. */
  calibrate(minutes?: number, commands?: readonly string[]): Promise<Reply>;
  /** Like `calibrate`, but tries several movements first and goes on with the player's best. */
  findCommands(minutes?: number, candidates?: readonly string[]): Promise<Reply>;
  /** Starts a short calibration that fits the profile to today. */
  warmUp(): Promise<Reply>;
  /** Moves a waiting calibration on, or dismisses its verdict. */
  proceed(): Promise<Reply>;
  cancelCalibration(): Promise<Reply>;
  /** Runs a simulator's or stand-in's calibration faster than real time. */
  fastForward(on: boolean): Promise<Reply>;
  /** Ends whatever is held and disconnects for good. */
  close(): void;
}
