// All of the page is built here, from text nodes and attributes, so a collection's text can never become markup.

type Absent = false | null | undefined;
type Attribute = string | number | boolean | Absent | (() => void);
export type Child = Node | string | Absent;

/** An element that the page's HTML must have. */
export function byId(id: string): HTMLElement;
export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind;
export function byId(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${kind.name} with the id "${id}".`);
}

export function isGiven<T>(value: T | Absent): value is T {
  return value !== false && value !== null && value !== undefined;
}

/** An element. An attribute or a child that is false, null or undefined is left out; `onclick` and the like listen. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, Attribute> = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (isGiven(value)) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...children.flat().filter(isGiven));
  return element;
}

export function icon(name: string): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const [svg, use] = [document.createElementNS(namespace, "svg"), document.createElementNS(namespace, "use")];
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `#icon-${name}`);
  svg.append(use);
  return svg;
}

/** Sets `--share`, from 0 to 1, by which the style sheet sizes a bar. */
export function withShare(element: HTMLElement, share: number): HTMLElement {
  element.style.setProperty("--share", String(Math.min(Math.max(share, 0), 1)));
  return element;
}

/** Gives `parent` these children. One that stays in its place is not touched, and so keeps the focus. */
export function arrange(parent: Element, children: Element[]): void {
  const kept = new Set(children);
  for (const child of [...parent.children]) if (!kept.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Points `image` at a token's picture, and at its placeholder if that fails to load. */
export function showArt(image: HTMLImageElement, id: string, stack?: string | null): HTMLImageElement {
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
export function flash(element: Element): void {
  element.classList.add("changed");
  setTimeout(() => element.classList.remove("changed"), 2400);
}
