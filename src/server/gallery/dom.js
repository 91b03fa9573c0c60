// All of the page is built here, from text nodes and attributes, so a collection's text can never become markup.

export const byId = (id) => document.getElementById(id);

/** An element. An attribute or a child that is false, null or undefined is left out; `onclick` and the like listen. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  const isGiven = (value) => value !== false && value !== null && value !== undefined;
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (isGiven(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter(isGiven));
  return element;
}

export function icon(name) {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `#icon-${name}`);
  svg.append(use);
  return svg;
}

/** Sets `--share`, from 0 to 1, by which the style sheet sizes a bar. */
export function withShare(element, share) {
  element.style.setProperty("--share", Math.min(Math.max(share, 0), 1));
  return element;
}

/** Gives `parent` these children. One that stays in its place is not touched, and so keeps the focus. */
export function arrange(parent, children) {
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Points `image` at a token's picture, and at its placeholder if that fails to load. */
export function showArt(image, id, stack) {
  const source = stack ? `art/${id}?v=${stack}` : `art/${id}`;
  if (image.dataset.source === source) return image;
  image.dataset.source = source;
  image.onerror = () => {
    image.onerror = null;
    image.src = `art/${id}?placeholder`;
  };
  // Small pictures are pixel art, which smoothing would blur.
  image.onload = () => image.classList.toggle("pixels", image.naturalWidth <= 128);
  image.src = source;
  return image;
}

/** Draws the eye to what just changed. */
export function flash(element) {
  element.classList.add("changed");
  setTimeout(() => element.classList.remove("changed"), 2400);
}
