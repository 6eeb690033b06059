// Shrinks a contest's page until it is no wider than its frame, and its largest drawing no taller.
(() => {
  const root = document.documentElement;
  const margin = 16;
  const fit = () => {
    root.style.zoom = "";
    const tallest = Math.max(0, ...[...document.querySelectorAll("svg, img, canvas")].map((drawing) => drawing.getBoundingClientRect().height));
    const across = root.scrollWidth > innerWidth ? innerWidth / (root.scrollWidth + margin) : 1;
    root.style.zoom = Math.min(across, innerHeight / (tallest + margin), 1) || "";
  };
  addEventListener("load", fit);
  addEventListener("resize", fit);
  new MutationObserver(fit).observe(document.body, { childList: true, subtree: true });
})();
