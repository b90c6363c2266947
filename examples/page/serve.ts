// Bundles the page, and serves it to this machine alone. The files are static, and any web server would do.
//   npm run page
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

const bundler = await context({
  entryPoints: [here("index.html"), here("page.ts")],
  loader: { ".html": "copy" },
  bundle: true,
  splitting: true,
  format: "esm",
  outdir: "build/page",
  write: false,
});
const { port } = await bundler.serve({ host: "127.0.0.1", port: Number(process.env.PORT ?? 8080) });
console.log(`Open http://127.0.0.1:${port}/`);
