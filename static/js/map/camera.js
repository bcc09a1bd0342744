/** @import {Box, Point} from "./types.js" */

/** What part of the plane is in view. The plane's Y runs up, and the screen's down. */
export class Camera {
  x = 0;
  y = 0;
  /** CSS pixels for one unit of the plane. */
  scale = 1;
  width = 1;
  height = 1;

  /** @param {number} margin Pixels to add on every side. */
  widened(margin) {
    return Object.assign(new Camera(), this, { width: this.width + 2 * margin, height: this.height + 2 * margin });
  }

  /** @param {Point} p @returns {Point} */
  toScreen(p) {
    return [this.width / 2 + (p[0] - this.x) * this.scale, this.height / 2 - (p[1] - this.y) * this.scale];
  }

  /** @param {Point} p @returns {Point} */
  toPlane(p) {
    return [this.x + (p[0] - this.width / 2) / this.scale, this.y - (p[1] - this.height / 2) / this.scale];
  }

  /** @returns {Box} */
  get box() {
    const [across, up] = [this.width / 2 / this.scale, this.height / 2 / this.scale];
    return { left: this.x - across, right: this.x + across, bottom: this.y - up, top: this.y + up };
  }

  /** Moves the map by pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.x -= dx / this.scale;
    this.y += dy / this.scale;
  }

  /** @param {number} factor @param {Point} about The place on the screen that stays put. */
  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const held = this.toPlane(about);
    this.scale = Math.min(1e9, Math.max(1e-10, this.scale * factor));
    const now = this.toScreen(held);
    this.pan(about[0] - now[0], about[1] - now[1]);
  }

  /** @param {Box} box @param {number} closest The greatest scale to take. */
  fit(box, closest) {
    const margin = 56; // clear of the badge that names the case, with a label above the top node
    [this.x, this.y] = [(box.left + box.right) / 2, (box.bottom + box.top) / 2];
    const room = [this.width, this.height].map((size) => Math.max(size - 2 * margin, margin));
    this.scale = Math.min(closest, room[0] / (box.right - box.left), room[1] / (box.top - box.bottom));
  }
}
