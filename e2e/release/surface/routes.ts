import type { Surface } from "./snapshot.js";

/** These are served, and the OpenAPI document does not list them. */
const UNLISTED = ["/", "/openapi.json"];

/** The routes that the server at `url` really answers, asked for token 1, and the query parameters that it documents. */
export async function routeSurface(url: string): Promise<Surface> {
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  const surface: Surface = {};
  for (const path of new Set([...Object.keys(paths), ...UNLISTED])) {
    const { status, headers, body } = await fetch(url + path.replace(/\{\w+\}/, "1"), { redirect: "manual" });
    await body?.cancel();
    const parameters: { name: string; in: string }[] = paths[path]?.get.parameters ?? [];
    surface[`GET ${path}`] = [
      `answers ${status} with ${headers.get("content-type")?.split(";")[0]}`,
      ...parameters.filter((parameter) => parameter.in === "query").map(({ name }) => `query ${name}`),
    ];
  }
  return surface;
}
