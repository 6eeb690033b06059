// Shrinks a contest's page to the width of its frame, and until its drawings show whole. For the sake of
// the drawings alone it shrinks only so far that text stays legible.
(() => {
  const root = document.documentElement;
  const [margin, legible] = [16, 0.55];
  const fit = () => {
    root.style.zoom = "";
    const bottoms = [...document.querySelectorAll("svg, img, canvas")].map((drawing) => drawing.getBoundingClientRect().bottom + scrollY);
    const down = Math.max(innerHeight / (Math.max(0, ...bottoms) + margin), legible);
    const across = root.scrollWidth > innerWidth ? innerWidth / (root.scrollWidth + margin) : 1;
    root.style.zoom = Math.min(across, down, 1) || "";
  };
  addEventListener("load", fit);
  addEventListener("resize", fit);
  // A drawing may come late. Once the reader is at the controls, they must not move.
  const changes = new MutationObserver(fit);
  changes.observe(document.body, { childList: true, subtree: true });
  addEventListener("pointerdown", () => changes.disconnect());
})();
