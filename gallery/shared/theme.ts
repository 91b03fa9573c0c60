// Makes the button with the id "theme" switch between light and dark.
import { byId } from "./dom.js";

/** The system's scheme is followed, until the button chooses the other one. */
function useTheme(theme?: string): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const root = document.documentElement.dataset;
  const chosen = theme ?? ((root.theme ?? system) === "dark" ? "light" : "dark");
  if (chosen === system) delete root.theme;
  else root.theme = chosen;
}

// Storage may be blocked, in which case the choice lasts as long as the page.
export function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {
    return;
  }
}

withStorage((storage) => {
  const stored = storage.getItem("traitkit-theme");
  if (stored) useTheme(stored);
});
byId("theme").addEventListener("click", () => {
  useTheme();
  withStorage((storage) => storage.setItem("traitkit-theme", document.documentElement.dataset.theme ?? ""));
});
