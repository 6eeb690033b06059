"use strict";

const $ = (id) => document.getElementById(id);
const fixed = (x, decimals = 2) => x.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

// htmlElement makes an element of children, among which a string stays text.
function htmlElement(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

