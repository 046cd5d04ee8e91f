/** Synthesised tones. Every command has the same one, so that the decoder cannot learn the sound in its place. */

/** Each note's pitch in hertz. */
const TUNES = { cue: [660], rest: [392], attention: [523, 523], hit: [880], done: [523, 659, 784, 1047] };
const NOTE_S = 0.13;
const VOLUME = 0.12;

/** @type {AudioContext | undefined} */
let context;
let muted = false;

export function isMuted() {
  return muted;
}

export function toggleMute() {
  muted = !muted;
  play("cue");
}

/** @param {keyof typeof TUNES} tune */
export function play(tune) {
  if (muted || navigator.userActivation?.hasBeenActive === false) return;
  const audio = (context ??= new AudioContext());
  if (audio.state === "suspended") audio.resume().catch(() => {}); // there may be no audio device
  TUNES[tune].forEach((frequency, index) => {
    const start = audio.currentTime + index * NOTE_S;
    const tone = new OscillatorNode(audio, { frequency });
    const envelope = new GainNode(audio, { gain: 0 });
    envelope.gain.setValueAtTime(0, start);
    envelope.gain.linearRampToValueAtTime(VOLUME, start + 0.01);
    envelope.gain.exponentialRampToValueAtTime(0.001, start + 2 * NOTE_S);
    tone.connect(envelope).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 2 * NOTE_S);
  });
}
