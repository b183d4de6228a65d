// Preloaded into the built product, so that its clock keeps up with a test that lets hours pass.
const shift = Number(process.env.CLOCK_SHIFT);
const realNow = Date.now;

globalThis.Date = class extends Date {
  constructor(...given) {
    super(...(given.length > 0 ? given : [Date.now()]));
  }

  static now() {
    return realNow() + shift;
  }
};
