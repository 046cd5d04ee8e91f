// Star Taxi's rules. A wrong planet is only a detour and is not offered again, so every player gets to the end.

export const PLANETS = ["Ember", "Moss", "Frost", "Plum"];
export const MOST_PASSENGERS = PLANETS.length - 1; // The last passenger still has two planets to choose from.

export class Shift {
  delivered = 0;
  detours = 0;
  /** @type {string[]} */
  #ruledOut = [];

  /**
   * @param {number} passengers
   * @param {() => number} random
   */
  constructor(passengers, random = Math.random) {
    const left = [...PLANETS];
    /** Each passenger's planet, in the order of their rides. */
    this.homes = Array.from({ length: passengers }, () => left.splice(Math.floor(random() * left.length), 1)[0]);
  }

  get isOver() {
    return this.delivered === this.homes.length;
  }

  get wanted() {
    return this.homes[this.delivered];
  }

  get options() {
    const visited = [...this.homes.slice(0, this.delivered), ...this.#ruledOut];
    return PLANETS.filter((planet) => !visited.includes(planet));
  }

  /**
   * @param {string} planet
   * @returns {boolean} Whether the passenger lives there.
   */
  land(planet) {
    const isHome = planet === this.wanted;
    this.#ruledOut = isHome ? [] : [...this.#ruledOut, planet];
    if (isHome) this.delivered++;
    else this.detours++;
    return isHome;
  }
}
