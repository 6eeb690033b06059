// Shrinks a contest's page that is wider than its frame.
(() => {
  const root = document.documentElement;
  const fit = () => {
    root.style.zoom = "";
    if (root.scrollWidth > root.clientWidth) root.style.zoom = root.clientWidth / (root.scrollWidth + 8);
  };
  addEventListener("load", fit);
  addEventListener("resize", fit);
  new MutationObserver(fit).observe(document.body, { childList: true, subtree: true });
})();
